package flydiag.lsp;

import static java.nio.charset.StandardCharsets.UTF_8;

import flydiag.highlighting.FrontEnd;
import flydiag.highlighting.HighlightInfo;
import flydiag.highlighting.HighlightInfoHolder;
import flydiag.highlighting.HighlightingSession;
import flydiag.highlighting.PassMeter;
import flydiag.highlighting.Pipeline;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Runs one pass for {@code flydiag highlight}. It prints a line of JSON for each diagnostic as soon as that is shown,
 * without the batching of the LSP server.
 */
public final class SinglePass {
    private SinglePass() {
    }

    /** Returns the exit code. After a failure, the last line on stderr says why. */
    public static int run(FrontEnd frontEnd, Pipeline pipeline, InputStream input, OutputStream output) throws IOException {
        var source = new SourceText(new String(input.readAllBytes(), UTF_8)).withLineFeeds();
        var lines = new PrintStream(output, true, UTF_8);
        var started = System.nanoTime();
        try {
            var session = HighlightingSession.start(frontEnd, null, source.text(), source.visibleAround(0), new PassMeter(), () -> { });
            pipeline.highlight(session, new HighlightInfoHolder(info -> lines.println(describe(info, source, System.nanoTime() - started))));
            return 0;
        } catch (RuntimeException | Error failure) {
            System.err.println(DocumentPass.describe(failure));
            return 1;
        }
    }

    private static String describe(HighlightInfo info, SourceText source, long nanoseconds) {
        var start = info.range().getStartOffset();
        return Json.write(Map.of(
            "ms", nanoseconds / 1e6,
            "id", info.id(),
            "severity", info.level().name().toLowerCase(Locale.ROOT),
            "line", source.lineOf(start) + 1,
            "column", source.characterOf(start) + 1,
            "message", info.message(),
            "fixes", List.of()));
    }
}
