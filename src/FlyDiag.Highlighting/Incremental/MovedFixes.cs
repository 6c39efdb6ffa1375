using FlyDiag.Highlighting.Compiler;
using FlyDiag.Highlighting.Fixes;

namespace FlyDiag.Highlighting.Incremental;

/// <summary>
/// The fixes of a highlight that has moved. Their titles stay; their edits must be made for the new text.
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
        // Providers read more of a diagnostic than is remembered, so it is found again: nearby, or among the
        // left-overs.
        var trace = new PassTrace();
        var diagnostic = file.Model.GetDiagnostics(moved.Span, cancellation).FirstOrDefault(IsIt)
            ?? new FrontEnd(file, new AnalyzerSet([]), trace, cancellation)
                .Resolve(callback: null)
                .FirstOrDefault(IsIt);
        var fix = diagnostic is null
            ? null
            : new QuickFixes(file, trace, cancellation).For(diagnostic).ElementAtOrDefault(index);
        return fix?.Title == moved.Origin!.FixTitles[index] ? await fix.EditsAsync(cancellation) : [];

        bool IsIt(Microsoft.CodeAnalysis.Diagnostic found) => new HighlightInfo(found).Key == moved.Key;
    }
}
