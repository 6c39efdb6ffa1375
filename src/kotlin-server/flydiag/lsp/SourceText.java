package flydiag.lsp;

import com.intellij.openapi.util.TextRange;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A text with the offsets of its lines. Lines and characters count from 0, and characters are UTF-16 units, as in both
 * Java and LSP.
 */
final class SourceText {
    private static final int VISIBLE_LINES = 60;

    private final String text;
    private final int[] lineStarts;

    SourceText(String text) {
        this.text = text;
        var starts = IntStream.builder().add(0);
        for (var offset = 0; offset < text.length(); offset++) {
            var character = text.charAt(offset);
            if (character == '\n' || character == '\r' && !text.startsWith("\n", offset + 1)) {
                starts.add(offset + 1);
            }
        }
        lineStarts = starts.build().toArray();
    }

    String text() {
        return text;
    }

    /**
     * Returns the text with LF line endings, which are the only ones that the parser accepts. The line and character of
     * every position stay the same.
     */
    SourceText withLineFeeds() {
        return text.indexOf('\r') < 0 ? this : new SourceText(text.replace("\r\n", "\n").replace('\r', '\n'));
    }

    SourceText replace(int start, int end, String replacement) {
        return new SourceText(text.substring(0, start) + replacement + text.substring(end));
    }

    /** Returns the offset of a position. A position past the end of its line or of the text is moved to that end. */
    int offsetOf(int line, int character) {
        if (line >= lineStarts.length) {
            return text.length();
        }
        var start = lineStarts[line];
        var offset = start;
        while (offset - start < character && offset < text.length() && text.charAt(offset) != '\n' && text.charAt(offset) != '\r') {
            offset++;
        }
        return offset;
    }

    int lineOf(int offset) {
        var found = Arrays.binarySearch(lineStarts, offset);
        return found >= 0 ? found : -found - 2;
    }

    int characterOf(int offset) {
        return offset - lineStarts[lineOf(offset)];
    }

    TextRange visibleAround(int line) {
        var top = Math.max(0, Math.min(line, lineStarts.length) - VISIBLE_LINES / 2);
        return new TextRange(offsetOf(top, 0), offsetOf(top + VISIBLE_LINES, 0));
    }
}
