namespace FlyDiag.Cli.Output;

/// <summary>
/// One diagnostic as <c>highlight</c> prints it. Line and column are 1-based; the column counts UTF-16 units.
/// </summary>
internal sealed record HighlightLine(
    double Ms,
    string Id,
    string Severity,
    int Line,
    int Column,
    string Message,
    IReadOnlyList<string> Fixes
);
