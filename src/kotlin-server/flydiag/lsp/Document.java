package flydiag.lsp;

/** One version of an open file, with the line that was last edited. */
record Document(String uri, int version, SourceText source, int caretLine) {
    static Document opened(Json item) {
        return new Document(item.get("uri").text(), item.get("version").integer(), new SourceText(item.get("text").text()), 0);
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
        return new Document(uri, newVersion, edited, caret);
    }

    private static int offsetOf(SourceText source, Json position) {
        return source.offsetOf(position.get("line").integer(), position.get("character").integer());
    }
}
