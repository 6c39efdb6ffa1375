using FlyDiag.Reporting.Comparisons;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting;

/// <summary>What <c>compare</c> leaves behind: a before/after chart, and text for a pull request.</summary>
public static class ComparisonReport
{
    /// <summary>Writes comparison.svg, comparison.png and comparison.md.</summary>
    public static void Write(Comparison comparison, string directory) =>
        Write(ComparisonFormat.Read(comparison), directory);

    public static string Markdown(Comparison comparison) => ComparisonMarkdown.Of(ComparisonFormat.Read(comparison));

    /// <inheritdoc cref="Write(Comparison, string)"/>
    internal static void Write(PairedComparison comparison, string directory)
    {
        var picture = ComparisonChart.Draw(comparison);
        using var alone = FolderLock.Take(directory);
        picture.Save(directory, "comparison");
        AtomicFile.Write(Path.Combine(directory, "comparison.md"), ComparisonMarkdown.Of(comparison));
    }
}
