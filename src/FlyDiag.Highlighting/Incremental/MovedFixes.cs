using FlyDiag.Highlighting.Compiler;
using FlyDiag.Highlighting.Fixes;

namespace FlyDiag.Highlighting.Incremental;

/// <summary>
/// Creates the quick fixes of a highlight that has moved with the text. The fixes keep their titles, and their edits
/// are computed for the new text on request.
/// </summary>
internal static class MovedFixes
{
    public static List<QuickFix> Of(HighlightInfo moved, HighlightedFile file) =>
        [
            .. moved.Origin!.FixTitles.Select(
                (title, index) => new QuickFix(title, cancellation => EditsAsync(moved, index, file, cancellation))
            ),
        ];

    private static async Task<IReadOnlyList<FileEdit>> EditsAsync(
        HighlightInfo moved,
        int index,
        HighlightedFile file,
        CancellationToken cancellation
    )
    {
        // Fix providers need more of a diagnostic than is kept between passes, so the diagnostic is found again. The
        // search tries the highlight's span first, and then the whole file, because Roslyn reports some diagnostics
        // only for the whole.
        var trace = new PassTrace();
        var diagnostic = file.Model.GetDiagnostics(moved.Span, cancellation).FirstOrDefault(IsSameDiagnostic)
            ?? new FrontEnd(file, new AnalyzerSet([]), trace, cancellation)
                .Resolve(callback: null)
                .FirstOrDefault(IsSameDiagnostic);
        var fix = diagnostic is null
            ? null
            : new QuickFixes(file, trace, cancellation).For(diagnostic).ElementAtOrDefault(index);
        return fix?.Title == moved.Origin!.FixTitles[index] ? await fix.EditsAsync(cancellation) : [];

        bool IsSameDiagnostic(Microsoft.CodeAnalysis.Diagnostic candidate) =>
            new HighlightInfo(candidate).Key == moved.Key;
    }
}
