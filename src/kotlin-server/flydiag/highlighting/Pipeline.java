package flydiag.highlighting;

/** One way to get a file's diagnostics onto the screen. */
public interface Pipeline {
    void highlight(HighlightingSession session, HighlightInfoHolder holder);

    static Pipeline named(String name) {
        return switch (name) {
            case "per-element" -> new GeneralHighlightingPass(DiagnosticAnnotator::new);
            case "per-element-scan" -> new GeneralHighlightingPass(ScanningAnnotator::new);
            case "file-scoped" -> new DiagnosticHighlightVisitor();
            default -> throw new IllegalArgumentException("no pipeline named " + name);
        };
    }
}
