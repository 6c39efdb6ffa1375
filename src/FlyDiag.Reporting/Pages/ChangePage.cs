using FlyDiag.Reporting.Comparisons;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Pages;

/// <summary>The paired comparisons behind one night's confirmed changes, which never change.</summary>
internal static class ChangePage
{
    private static readonly PageTemplate Template = new("changes.html");

    public static string RelativePath(string setId) => $"confirmed/{setId}/index.html";

    /// <param name="again">Even if it exists.</param>
    public static void Draw(RunStore store, ChangeSet set, RunHistory history, bool again)
    {
        var path = Path.Combine(store.Root, RelativePath(set.Id));
        if ((!again && File.Exists(path)) || !set.Changes.Any(change => change.IsConfirmed))
        {
            return;
        }

        var ranges = set.Changes.Where(change => change.IsConfirmed).GroupBy(change => (change.Before, change.After));
        var sections = ranges.Select((changes, index) => Section([.. changes], $"comparison-{index + 1}")).ToList();
        AtomicFile.Write(path, Template.Render(new { Sections = sections }));

        object Section(List<Change> changes, string chartName)
        {
            var first = changes[0];
            var comparison = new PairedComparison(
                CommitOf(first.Before, title: null),
                CommitOf(first.After, first.Culprit == first.After ? first.CulpritTitle : null),
                first.Lead.Threshold,
                [.. changes.SelectMany(change => change.Verdicts)]
            );
            var picture = ComparisonChart.Draw(comparison);
            picture.Save(Path.GetDirectoryName(path)!, chartName);
            return new
            {
                Base = $"{Wording.Name(comparison.Base)} {comparison.Base.Title}",
                Head = $"{Wording.Name(comparison.Head)} {comparison.Head.Title}",
                Diff = RemoteLinks.Diff(comparison.Base, comparison.Head),
                Culprits = changes.Select(Blame).OfType<string>().Distinct().ToList(),
                Profiles = changes.Where(change => change.Grew is { Count: > 0 }).Select(ProfileOf).ToList(),
                Chart = new
                {
                    Name = chartName,
                    picture.Title,
                    picture.Width,
                    picture.Height,
                },
                Rows = ComparisonRow.Ranked(comparison).ConvertAll(RowOf),
            };
        }

        object ProfileOf(Change change) =>
            new
            {
                Case = VerdictWording.Where(change.Lead),
                Page = File.Exists(Path.Combine(store.Root, change.FlameGraph ?? "")) ? change.FlameGraph : null,
                Grew = change
                    .Grew!.Select(grown => $"{grown.Function}, {Wording.FromTo(grown.BaseMs, grown.HeadMs)}")
                    .ToList(),
            };

        // A culprit and its parent may lie between the measured commits.
        CommitInfo CommitOf(string id, string? title) =>
            (
                history.Commits.FirstOrDefault(commit => commit.Id == id)
                ?? new CommitInfo
                {
                    Id = id,
                    Title = title ?? "",
                    Remote = history.Commits.Select(commit => commit.Remote).LastOrDefault(),
                }
            ) with
            {
                Dirty = false,
            };
    }

    private static string? Blame(Change change) =>
        change.Culprit is { } culprit ? $"Caused by {CommitIds.Abbreviate(culprit)} {change.CulpritTitle}"
        : change.Suspect is { } suspect
            ? $"No single commit is proved; the likeliest is {CommitIds.Abbreviate(suspect)} {change.SuspectTitle}"
        : null;

    private static object RowOf(ComparisonRow row) =>
        new
        {
            row.Subject,
            row.Case,
            row.Metric,
            row.Base,
            row.Head,
            Change = VerdictWording.Size(row.Of),
            Interval = VerdictWording.Interval(row.Of),
            Pairs = row.Of.Pairs > 0 ? Wording.Exact(row.Of.Pairs) : "",
            Verdict = row.VerdictText,
            Class = row.Verdict switch
            {
                Verdict.Slower => "bad",
                Verdict.Faster => "good",
                _ => "doubtful",
            },
            row.Detail,
        };
}
