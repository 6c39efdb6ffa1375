using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Comparisons;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// Draws a page with the comparisons behind confirmed changes: either the changes of one night, or those of a culprit
/// that has no run of its own.
/// </summary>
internal static class ChangePage
{
    /// <param name="again">
    /// Whether to draw the page even if it exists. Stored changes are never modified, so an existing page is up to
    /// date.
    /// </param>
    public static void Draw(Site site, ChangeSet set, bool again)
    {
        var path = Path.Combine(site.Store.Root, SiteChanges.PageOf(set));
        if ((again || !File.Exists(path)) && set.Changes.Any(change => change.IsConfirmed))
        {
            Write(site, path, "Confirmed in pairs", set.Changes.Where(change => change.IsConfirmed));
        }
    }

    /// <summary>
    /// Draws a culprit's page at the path of its commit page. If the commit gets a run later, the page of that run
    /// replaces this one.
    /// </summary>
    public static void DrawCulprit(Site site, string path, IReadOnlyList<Change> changes)
    {
        var commit = site.CommitOf(changes[0].Culprit!, changes[0].CulpritTitle);
        Write(site, path, $"{commit.Name} {commit.Title}", changes);
    }

    private static void Write(Site site, string path, string title, IEnumerable<Change> changes)
    {
        var sections = changes
            .GroupBy(change => (change.Before, change.After))
            .Select(
                (rangeChanges, index) =>
                    Section(
                        [.. rangeChanges.DistinctBy(change => (change.Subject, change.Metric, change.Verdict))],
                        $"comparison-{index + 1}"
                    )
            );
        var remark = "Both commits were built and measured in turns, on one machine. Only what changed is here.";
        AtomicFile.Write(path, ComparisonPage.Render(title, "../../", sections, remark));

        object Section(List<Change> sectionChanges, string chartName)
        {
            var first = sectionChanges[0];
            var comparison = new PairedComparison(
                site.CommitOf(first.Before),
                site.CommitOf(first.After, first.Culprit == first.After ? first.CulpritTitle : null),
                first.Lead.Threshold,
                [.. sectionChanges.SelectMany(change => change.Verdicts)]
            );
            var picture = ComparisonChart.Draw(comparison);
            picture.Save(Path.GetDirectoryName(path)!, chartName);
            return ComparisonPage.Section(comparison, [(chartName, picture)], sectionChanges, page =>
                File.Exists(Path.Combine(site.Store.Root, page))
            );
        }
    }
}
