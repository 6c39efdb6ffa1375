package flydiag.highlighting;

import com.intellij.openapi.util.TextRange;
import java.nio.file.Path;
import org.jetbrains.kotlin.diagnostics.DiagnosticSink.DiagnosticsCallback;
import org.jetbrains.kotlin.resolve.diagnostics.Diagnostics;

/**
 * The input that every pipeline receives for one pass.
 *
 * @param checkCancelled throws once the pass is no longer wanted
 */
public record HighlightingSession(FrontEnd frontEnd, ParsedFile parsed, TextRange visible, PassMeter meter, Runnable checkCancelled) {
    /**
     * Parses the text, whose lines must end in LF. The text replaces the project's file at that path, if there is one.
     */
    public static HighlightingSession start(
            FrontEnd frontEnd, Path path, String text, TextRange visible, PassMeter meter, Runnable checkCancelled) {
        return new HighlightingSession(frontEnd, meter.get(Phase.PARSE, () -> frontEnd.parse(path, text)), visible, meter, checkCancelled);
    }

    Diagnostics analyze(DiagnosticsCallback callback) {
        return meter.get(Phase.ANALYSIS, () -> frontEnd.analyze(parsed, callback, checkCancelled));
    }
}
