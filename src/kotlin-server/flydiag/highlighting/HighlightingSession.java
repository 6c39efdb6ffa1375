package flydiag.highlighting;

import com.intellij.openapi.util.TextRange;
import org.jetbrains.kotlin.diagnostics.DiagnosticSink.DiagnosticsCallback;
import org.jetbrains.kotlin.resolve.diagnostics.Diagnostics;

/**
 * What every pipeline is given for one pass.
 *
 * @param checkCancelled throws once the pass is no longer wanted
 */
public record HighlightingSession(FrontEnd frontEnd, ParsedFile parsed, TextRange visible, PassMeter meter, Runnable checkCancelled) {
    /** Parses the text, whose lines must end in LF. */
    public static HighlightingSession start(FrontEnd frontEnd, String text, TextRange visible, PassMeter meter, Runnable checkCancelled) {
        return new HighlightingSession(frontEnd, meter.get(Phase.PARSE, () -> frontEnd.parse(text)), visible, meter, checkCancelled);
    }

    Diagnostics analyze(DiagnosticsCallback callback) {
        return meter.get(Phase.ANALYSIS, () -> frontEnd.analyze(parsed.file(), callback, checkCancelled));
    }
}
