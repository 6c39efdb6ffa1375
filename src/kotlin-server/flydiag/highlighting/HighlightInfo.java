package flydiag.highlighting;

import com.intellij.openapi.util.TextRange;

/** One underline. */
public record HighlightInfo(TextRange range, Level level, String id, String message) {
    /** In the order of LSP's severities. */
    public enum Level { ERROR, WARNING, INFO }
}
