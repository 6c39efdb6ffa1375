using FlyDiag.Results.Model;

namespace FlyDiag.Results.Exporting;

/// <param name="HoldsHistory">It can hold many commits; the others describe one.</param>
/// <param name="HoldsFailures">It can say that a case failed; the others leave it out.</param>
/// <param name="Write">Takes whole runs, oldest first.</param>
public sealed record ExportFormat(
    string Name,
    bool HoldsHistory,
    bool HoldsFailures,
    Func<IReadOnlyList<Run>, string> Write
)
{
    /// <summary>For a whole history: writes each run as it comes, and keeps none.</summary>
    internal Action<IEnumerable<Run>, Stream>? WriteEach { get; private init; }

    public static IReadOnlyList<ExportFormat> All { get; } =
    [
        new("csv", HoldsHistory: true, HoldsFailures: true, CsvExport.Write) { WriteEach = CsvExport.Write },
        new("json", HoldsHistory: true, HoldsFailures: true, JsonExport.Write) { WriteEach = JsonExport.Write },
        new("markdown", HoldsHistory: false, HoldsFailures: true, MarkdownExport.Write),
        new("bencher", HoldsHistory: false, HoldsFailures: false, BencherExport.Write),
        new("github-action-benchmark", HoldsHistory: false, HoldsFailures: false, GitHubActionExport.Write),
    ];
}
