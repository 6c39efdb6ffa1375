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

/// <summary>Writes the report of <c>compare</c>: a before/after chart, a page, and text for a pull request.</summary>
public static class ComparisonReport
{
    /// <summary>Writes comparison.svg, comparison.png, comparison.md and index.html.</summary>
    public static void Write(Comparison comparison, string directory) =>
        Write(ComparisonFormat.Read(comparison), directory);

    public static string Markdown(Comparison comparison) => ComparisonMarkdown.Of(ComparisonFormat.Read(comparison));

    /// <inheritdoc cref="Write(Comparison, string)"/>
    /// <param name="listed">
    /// Whether the directory is one of the stored comparisons of a reports folder, so that the page can link to the
    /// history.
    /// </param>
    internal static void Write(PairedComparison comparison, string directory, bool listed = false)
    {
        var picture = ComparisonChart.Draw(comparison);
        using var folderLock = FolderLock.Take(directory);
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

    /// <summary>Returns whether the chart, the Markdown and the page all exist in the directory.</summary>
    internal static bool IsDrawn(string directory) =>
        Picture
            .FileNames("comparison")
            .Concat(["comparison.md", "index.html"])
            .All(name => File.Exists(Path.Combine(directory, name)));

    /// <summary>
    /// Draws the soak chart, or returns null if there is no soak to show. The chart is drawn from the stored CSV file
    /// of samples, because that file is also available when a comparison is redrawn later.
    /// </summary>
    private static Picture? DrawSoak(PairedComparison comparison, string samplesPath)
    {
        if (comparison.Verdicts.All(verdict => verdict.Metric != Leak.Key) || !File.Exists(samplesPath))
        {
            return null;
        }

        try
        {
            var rows = SamplesCsv.Rows(TextFile.Read(samplesPath, Limits.DataFileBytes)).ToList();
            var styles = new SubjectStyles([]);
            using var figure = SoakChart.Create(rows, styles.Of);
            return figure?.Draw($"{Wording.Name(comparison.Base)} → {Wording.Name(comparison.Head)}", "");
        }
        catch (Exception failure) when (failure is FormatException or InputException)
        {
            // A damaged samples file costs only this chart. The verdicts do not come from that file, so the page still
            // has them all.
            return null;
        }
    }
}
