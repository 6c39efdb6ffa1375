package flydiag.lsp;

import flydiag.highlighting.HighlightInfo;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Sends one pass's diagnostics to the client. Each publication must repeat the whole list, so diagnostics that are
 * found soon after a publication wait for the next batch.
 */
final class Publisher {
    /** The time between batches, which is about one frame of a display. */
    private static final Duration BATCH_INTERVAL = Duration.ofMillis(16);
    private static final ScheduledExecutorService TIMER = Executors.newSingleThreadScheduledExecutor();

    private final MessageStream messages;
    private final Document document;
    private final List<Json.Written> diagnostics = new ArrayList<>();
    private int publishedCount = -1;
    private boolean isBatchScheduled;
    private volatile boolean closed;

    Publisher(MessageStream messages, Document document) {
        this.messages = messages;
        this.document = document;
    }

    static void clear(MessageStream messages, String uri) {
        messages.notify("textDocument/publishDiagnostics", Map.of("uri", uri, "diagnostics", List.of()));
    }

    synchronized void add(HighlightInfo info, SourceText source) {
        var range = Map.of("start", position(source, info.range().getStartOffset()), "end", position(source, info.range().getEndOffset()));
        diagnostics.add(new Json.Written(Json.write(
            Map.of("range", range, "severity", info.level().ordinal() + 1, "code", info.id(), "source", "kotlin", "message", info.message()))));
        if (!isBatchScheduled) {
            sendBatch();
        }
    }

    /**
     * Publishes the list unless the client already has it, and returns whether anything was sent. The first call
     * publishes even an empty list.
     */
    synchronized boolean flush() {
        if (closed || publishedCount == diagnostics.size()) {
            return false;
        }
        publishedCount = diagnostics.size();
        messages.notify("textDocument/publishDiagnostics", Map.of("uri", document.uri(), "version", document.version(), "diagnostics", diagnostics));
        return true;
    }

    synchronized void end(Map<String, Object> outcome) {
        if (!closed) {
            var parameters = new HashMap<>(outcome);
            parameters.put("uri", document.uri());
            parameters.put("version", document.version());
            messages.notify("$/flydiag/passEnded", parameters);
        }
        close();
    }

    /** Stops publishing. Nothing is sent after this method has returned. */
    synchronized void close() {
        closed = true;
    }

    boolean isClosed() {
        return closed;
    }

    private synchronized void sendBatch() {
        isBatchScheduled = flush();
        if (isBatchScheduled) {
            TIMER.schedule(this::sendBatch, BATCH_INTERVAL.toNanos(), TimeUnit.NANOSECONDS);
        }
    }

    private static Map<String, Integer> position(SourceText source, int offset) {
        return Map.of("line", source.lineOf(offset), "character", source.characterOf(offset));
    }
}
