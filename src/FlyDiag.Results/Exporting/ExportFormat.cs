using FlyDiag.Results.Model;

namespace FlyDiag.Results.Exporting;

/// <summary>A format in which stored runs can be exported.</summary>
/// <param name="HoldsHistory">Whether the format can hold many commits. The other formats describe one commit.</param>
/// <param name="HoldsFailures">
/// Whether the format can say that a case failed. The other formats leave such a case out.
/// </param>
/// <param name="Write">Returns the exported text for fully loaded runs, which must be oldest first.</param>
public sealed record ExportFormat(
    string Name,
    bool HoldsHistory,
    bool HoldsFailures,
    Func<IReadOnlyList<Run>, string> Write
)
{
    /// <summary>
    /// Writes runs to a stream one by one, so that a whole history need not be in memory. It is null for the formats
    /// that describe one commit.
    /// </summary>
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
