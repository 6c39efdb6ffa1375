using FlyDiag.Input;
using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Comparisons;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Pages;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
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
        var soak = DrawSoak(comparison, Path.Combine(directory, SamplesCsv.FileName));
        soak?.Save(directory, SoakChart.Name);
        var section = ComparisonPage.Section(
            comparison,
            soak is null ? [("comparison", picture)] : [("comparison", picture), (SoakChart.Name, soak)]
        );
        var title = new ComparisonView(comparison).Sentences[0];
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

    /// <summary>From the stored samples, which a comparison that is drawn again has too.</summary>
    private static Picture? DrawSoak(PairedComparison comparison, string samples)
    {
        if (comparison.Verdicts.All(verdict => verdict.Metric != Leak.Key) || !File.Exists(samples))
        {
            return null;
        }

        try
        {
            var rows = SamplesCsv.Rows(TextFile.Read(samples, Limits.DataFileBytes)).ToList();
            var styles = new SubjectStyles([]);
            using var figure = SoakChart.Create(rows, styles.Of);
            return figure?.Draw($"{Wording.Name(comparison.Base)} → {Wording.Name(comparison.Head)}", "");
        }
        catch (Exception failure) when (failure is FormatException or InputException)
        {
            // The verdicts do not come from this file, and the page has them all.
            return null;
        }
    }
}
