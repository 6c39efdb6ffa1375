using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Comparisons;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// The pairs behind confirmed changes: those of one night, or of a culprit that has no run of its own.
/// </summary>
internal static class ChangePage
{
    /// <param name="again">Even if it exists; stored changes never change.</param>
    public static void Draw(Site site, ChangeSet set, bool again)
    {
        var path = Path.Combine(site.Store.Root, SiteChanges.PageOf(set));
        if ((again || !File.Exists(path)) && set.Changes.Any(change => change.IsConfirmed))
        {
            Write(site, path, "Confirmed in pairs", set.Changes.Where(change => change.IsConfirmed));
        }
    }

    /// <summary>Where its commit's page would be, until a run takes that over.</summary>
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
                (alike, index) =>
                    Section(
                        [.. alike.DistinctBy(one => (one.Subject, one.Metric, one.Verdict))],
                        $"comparison-{index + 1}"
                    )
            );
        var remark = "Both commits were built and measured in turns, on one machine. Only what changed is here.";
        AtomicFile.Write(path, ComparisonPage.Render(title, "../../", sections, remark));

        object Section(List<Change> alike, string chartName)
        {
            var first = alike[0];
            var comparison = new PairedComparison(
                site.CommitOf(first.Before),
                site.CommitOf(first.After, first.Culprit == first.After ? first.CulpritTitle : null),
                first.Lead.Threshold,
                [.. alike.SelectMany(change => change.Verdicts)]
            );
            var picture = ComparisonChart.Draw(comparison);
            picture.Save(Path.GetDirectoryName(path)!, chartName);
            return ComparisonPage.Section(comparison, [(chartName, picture)], alike, page =>
                File.Exists(Path.Combine(site.Store.Root, page))
            );
        }
    }
}
