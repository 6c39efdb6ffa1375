using FlyDiag.Reporting.Comparisons;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Pages;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting;

/// <summary>What <c>compare</c> leaves behind: a before/after chart, a page, and text for a pull request.</summary>
public static class ComparisonReport
{
    /// <summary>Writes comparison.svg, comparison.png, comparison.md and index.html.</summary>
    public static void Write(Comparison comparison, string directory) =>
        Write(ComparisonFormat.Read(comparison), directory);

    public static string Markdown(Comparison comparison) => ComparisonMarkdown.Of(ComparisonFormat.Read(comparison));

    /// <inheritdoc cref="Write(Comparison, string)"/>
    /// <param name="listed">The folder is one of a reports folder's comparisons.</param>
    internal static void Write(PairedComparison comparison, string directory, bool listed = false)
    {
        var picture = ComparisonChart.Draw(comparison);
        using var alone = FolderLock.Take(directory);
        picture.Save(directory, "comparison");
        AtomicFile.Write(Path.Combine(directory, "comparison.md"), ComparisonMarkdown.Of(comparison));
        var section = ComparisonPage.Section(comparison, ("comparison", picture));
        var title = ComparisonSummary.Sentences(comparison)[0];
        AtomicFile.Write(
            Path.Combine(directory, "index.html"),
            ComparisonPage.Render(title, listed ? "../../../" : null, [section])
        );
    }

    internal static bool IsDrawn(string directory) =>
        Picture
            .FileNames("comparison")
            .Concat(["comparison.md", "index.html"])
            .All(name => File.Exists(Path.Combine(directory, name)));
}
