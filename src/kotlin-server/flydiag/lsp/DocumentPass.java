package flydiag.lsp;

import flydiag.highlighting.FrontEnd;
import flydiag.highlighting.HighlightInfoHolder;
import flydiag.highlighting.HighlightingSession;
import flydiag.highlighting.PassMeter;
import flydiag.highlighting.Phase;
import flydiag.highlighting.Pipeline;
import flydiag.highlighting.RefusedException;
import java.util.Map;
import org.jetbrains.kotlin.progress.CompilationCanceledException;

/**
 * The pass over one version of a document. Unless it is cancelled, the pass ends by sending either its times and
 * counters or the reason why it failed.
 */
record DocumentPass(Document document, Publisher publisher) {
    void run(FrontEnd frontEnd, Pipeline pipeline) {
        try {
            checkCancelled();
            var meter = new PassMeter();
            var source = document.source().withLineFeeds();
            var session = HighlightingSession.start(
                frontEnd, document.path(), source.text(), source.visibleAround(document.caretLine()), meter, this::checkCancelled);
            pipeline.highlight(session, new HighlightInfoHolder(info -> meter.run(Phase.PUBLISHING, () -> publisher.add(info, source))));
            meter.run(Phase.PUBLISHING, publisher::flush);
            publisher.end(Map.of("phases", meter.phases(), "counters", meter.counters()));
        } catch (RuntimeException | Error failure) {
            // A cancellation is caught here too. Its publisher is already closed, so nothing is sent.
            publisher.end(Map.of("error", describe(failure)));
        }
    }

    void cancel() {
        publisher.close();
    }

    static String describe(Throwable failure) {
        return failure instanceof RefusedException ? failure.getMessage() : "the compiler failed: " + failure.toString().lines().findFirst().orElseThrow();
    }

    private void checkCancelled() {
        if (publisher.isClosed()) {
            throw new CompilationCanceledException();
        }
    }
}
