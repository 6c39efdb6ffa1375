package flydiag.lsp;

import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Path;

/**
 * One version of an open file, with the line that was last edited.
 *
 * @param path the file's real path, or null if it is not on disk
 */
record Document(String uri, Path path, int version, SourceText source, int caretLine) {
    static Document opened(Json item) {
        var uri = item.get("uri").text();
        return new Document(uri, realPathOf(uri), item.get("version").integer(), new SourceText(item.get("text").text()), 0);
    }

    Document changed(int newVersion, Json changes) {
        var edited = source;
        var caret = caretLine;
        for (var change : changes.items()) {
            var range = change.get("range");
            if (range.isNull()) {
                edited = new SourceText(change.get("text").text());
            } else {
                edited = edited.replace(offsetOf(edited, range.get("start")), offsetOf(edited, range.get("end")), change.get("text").text());
                caret = range.get("start").get("line").integer();
            }
        }
        return new Document(uri, path, newVersion, edited, caret);
    }

    private static Path realPathOf(String uri) {
        try {
            return Path.of(URI.create(uri)).toRealPath();
        } catch (IOException | IllegalArgumentException | FileSystemNotFoundException notOnDisk) {
            return null;
        }
    }

    private static int offsetOf(SourceText source, Json position) {
        return source.offsetOf(position.get("line").integer(), position.get("character").integer());
    }
}
