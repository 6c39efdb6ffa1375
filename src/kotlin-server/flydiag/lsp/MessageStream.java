package flydiag.lsp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads and writes JSON-RPC messages with LSP's headers. Only one thread may read, but any thread may send. */
public final class MessageStream {
    private static final int MESSAGE_LIMIT_MB = 128;
    private static final int HEADER_LIMIT_BYTES = 8 * 1024;
    private static final Pattern CONTENT_LENGTH = Pattern.compile("(?im)^Content-Length: *(\\d{1,18}) *$");

    private final InputStream input;
    private final OutputStream output;

    public MessageStream(InputStream input, OutputStream output) {
        this.input = input;
        this.output = output;
    }

    /** Returns the next message, or null at the end of the input. */
    String read() throws IOException {
        var headers = new StringBuilder();
        while (headers.length() < HEADER_LIMIT_BYTES && headers.indexOf("\r\n\r\n", headers.length() - 4) < 0) {
            var next = input.read();
            if (next < 0) {
                return null;
            }
            headers.append((char) next);
        }
        var declared = CONTENT_LENGTH.matcher(headers);
        if (headers.length() == HEADER_LIMIT_BYTES || !declared.find()) {
            throw new IOException("a message has no valid Content-Length header");
        }
        var length = Long.parseLong(declared.group(1));
        if (length > (long) MESSAGE_LIMIT_MB << 20) {
            throw new IOException("a message is larger than the limit of " + MESSAGE_LIMIT_MB + " MB");
        }
        var body = input.readNBytes((int) length);
        return body.length < length ? null : new String(body, UTF_8);
    }

    void notify(String method, Object parameters) {
        send(Map.of("jsonrpc", "2.0", "method", method, "params", parameters));
    }

    void reply(Json id, Object result) {
        send(Map.of("jsonrpc", "2.0", "id", id, "result", result));
    }

    void refuse(Json id, int code, String message) {
        send(Map.of("jsonrpc", "2.0", "id", id, "error", Map.of("code", code, "message", message)));
    }

    private synchronized void send(Object message) {
        var body = Json.write(message);
        try {
            output.write(("Content-Length: " + body.getBytes(UTF_8).length + "\r\n\r\n" + body).getBytes(UTF_8));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
