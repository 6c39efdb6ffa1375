package flydiag.lsp;

import flydiag.highlighting.FrontEnd;
import flydiag.highlighting.Pipeline;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jetbrains.kotlin.config.KotlinCompilerVersion;

/**
 * A language server with only as much of LSP as a pipeline needs. Passes run on another thread, so that an edit can
 * cancel them.
 */
public final class LanguageServer {
    private static final int PARSE_ERROR = -32700;
    private static final int INVALID_REQUEST = -32600;
    private static final int METHOD_NOT_FOUND = -32601;
    private static final int NOT_INITIALIZED = -32002;
    private static final int INCREMENTAL_SYNC = 2;

    private final String name;
    private final Pipeline pipeline;
    private final MessageStream messages;
    private final Executor passes;
    private final FrontEnd frontEnd;
    private final Map<String, DocumentPass> open = new HashMap<>();
    private boolean initialized;
    private boolean shutDown;

    public LanguageServer(String name, FrontEnd frontEnd, Pipeline pipeline, MessageStream messages, Executor passes) {
        this.name = name;
        this.frontEnd = frontEnd;
        this.pipeline = pipeline;
        this.messages = messages;
        this.passes = passes;
    }

    /** Serves until {@code exit} or the end of the input, and returns the exit code. */
    public int run() throws IOException {
        for (var text = messages.read(); text != null; text = messages.read()) {
            var message = parse(text);
            if (!message.get("method").isText()) {
                if (!message.get("id").isNull()) {
                    messages.refuse(message.get("id"), INVALID_REQUEST, "the request names no method");
                }
                continue;
            }
            var method = message.get("method").text();
            if (method.equals("exit")) {
                break;
            } else if (!message.get("id").isNull()) {
                handleRequest(message.get("id"), method);
            } else if (initialized && !shutDown) {
                handleNotification(method, message.get("params"));
            }
        }
        return shutDown ? 0 : 1;
    }

    private Json parse(String text) {
        try {
            return Json.parse(text);
        } catch (RuntimeException | StackOverflowError malformed) {
            messages.refuse(Json.NULL, PARSE_ERROR, "the message is not JSON");
            return Json.NULL;
        }
    }

    private void handleRequest(Json id, String method) {
        if (!initialized && method.equals("initialize")) {
            initialized = true;
            messages.reply(id, Map.of(
                "serverInfo", Map.of("name", "flydiag kotlin-" + name, "version", KotlinCompilerVersion.VERSION),
                "capabilities", Map.of(
                    "textDocumentSync", Map.of("openClose", true, "change", INCREMENTAL_SYNC),
                    "experimental", Map.of("flydiagPassEnd", true))));
        } else if (!initialized) {
            messages.refuse(id, NOT_INITIALIZED, "initialize must come first");
        } else if (shutDown || method.equals("initialize")) {
            messages.refuse(id, INVALID_REQUEST, method + " comes too late");
        } else if (method.equals("shutdown")) {
            shutDown = true;
            open.values().forEach(DocumentPass::cancel);
            messages.reply(id, Json.NULL);
        } else {
            messages.refuse(id, METHOD_NOT_FOUND, method + " is not supported");
        }
    }

    private void handleNotification(String method, Json parameters) {
        var item = parameters.get("textDocument");
        try {
            switch (method) {
                case "textDocument/didOpen" -> highlight(Document.opened(item));
                case "textDocument/didChange" -> highlight(passOf(item).document().changed(item.get("version").integer(), parameters.get("contentChanges")));
                case "textDocument/didClose" -> close(passOf(item));
                default -> { }
            }
        } catch (IllegalArgumentException | IndexOutOfBoundsException malformed) {
            // A notification has no reply that could carry the error, so the error is only logged.
            System.err.println("ignored " + method + ": " + malformed.getMessage());
        }
    }

    private DocumentPass passOf(Json item) {
        var pass = open.get(item.get("uri").text());
        if (pass == null) {
            throw new IllegalArgumentException("the document is not open");
        }
        return pass;
    }

    private void highlight(Document document) {
        var pass = new DocumentPass(document, new Publisher(messages, document));
        var previous = open.put(document.uri(), pass);
        if (previous != null) {
            previous.cancel();
        }
        passes.execute(() -> pass.run(frontEnd, pipeline));
    }

    private void close(DocumentPass pass) {
        open.remove(pass.document().uri());
        pass.cancel();
        Publisher.clear(messages, pass.document().uri());
    }
}
