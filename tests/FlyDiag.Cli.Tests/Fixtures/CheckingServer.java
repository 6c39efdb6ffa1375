package shop;

import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/** A language server whose two checks do their work in a library. It reports the marker on the third line. */
public class CheckingServer {
    static final int IMPORTS = 1;

    static void checkNames() {
        for (var name = 0; name < 4; name++) lib.Resolver.resolve();
    }

    static void checkImports() {
        for (var name = 0; name < IMPORTS; name++) lib.Resolver.resolve();
    }

    public static void main(String[] arguments) throws IOException {
        var input = new DataInputStream(System.in);
        for (String header; (header = input.readLine()) != null && input.readLine() != null; ) {
            var length = Integer.parseInt(header.replaceAll("\\D", ""));
            var message = new String(input.readNBytes(length), StandardCharsets.UTF_8);
            if (find("\"id\":(\\d+)", message) != null) {
                var id = find("\"id\":(\\d+)", message);
                send("{\"id\":" + id + ",\"result\":{\"capabilities\":{\"textDocumentSync\":1}}}");
            } else if (message.contains("\"text\":")) {
                checkNames();
                checkImports();
                publish(find("\"uri\":(\"[^\"]*\")", message), find("\\((flydiag\\w+)\\)", message));
            }
        }
    }

    static void publish(String uri, String marker) {
        var range = "{\"start\":{\"line\":2,\"character\":0},\"end\":{\"line\":2,\"character\":1}}";
        var error = marker == null ? "" : "{\"range\":" + range + ",\"severity\":1,\"message\":\"" + marker + "\"}";
        var list = "{\"uri\":" + uri + ",\"diagnostics\":[" + error + "]}";
        send("{\"method\":\"textDocument/publishDiagnostics\",\"params\":" + list + "}");
    }

    static String find(String pattern, String text) {
        var match = Pattern.compile(pattern).matcher(text);
        return match.find() ? match.group(1) : null;
    }

    static void send(String json) {
        System.out.print("Content-Length: " + json.length() + "\r\n\r\n" + json);
        System.out.flush();
    }
}
