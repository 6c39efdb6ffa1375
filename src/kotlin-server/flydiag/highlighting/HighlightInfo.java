package flydiag.highlighting;

import com.intellij.openapi.util.TextRange;

/** A diagnostic as the editor underlines it. */
public record HighlightInfo(TextRange range, Level level, String id, String message) {
    /** The severity. The constants must stay in the order of LSP's severities, whose numbers come from it. */
    public enum Level { ERROR, WARNING, INFO }
}
