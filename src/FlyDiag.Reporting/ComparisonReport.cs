using FlyDiag.Reporting.Comparisons;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting;

/// <summary>What <c>compare</c> leaves behind: a before/after chart, and text for a pull request.</summary>
public static class ComparisonReport
{
    /// <summary>Writes comparison.svg, comparison.png and comparison.md.</summary>
    public static void Write(Comparison comparison, string directory)
    {
        var picture = Draw(comparison);
        using var alone = FolderLock.Take(directory);
        picture.Save(directory, "comparison");
        AtomicFile.Write(Path.Combine(directory, "comparison.md"), Markdown(comparison));
    }

    public static string Markdown(Comparison comparison) => ComparisonMarkdown.Of(comparison);

    internal static Picture Draw(Comparison comparison)
    {
        using var figure = ComparisonChart.Create(comparison);
        return figure.Draw($"Base: {Wording.Name(comparison.Base)}. Head: {Wording.Name(comparison.Head)}.");
    }
}
