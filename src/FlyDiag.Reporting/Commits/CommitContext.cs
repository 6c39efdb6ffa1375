using FlyDiag.Reporting.Changes;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Commits;

/// <summary>A commit among its measured neighbours, with all that pairs have said of it.</summary>
/// <param name="Confirmed">
/// Changes that are put on it, that it is suspected of, or that lie in a range which ends with it.
/// </param>
/// <param name="Checks">Against the previous commit.</param>
/// <param name="Comparisons">Those whose head it is, newest first.</param>
internal sealed record CommitContext(
    CommitInfo Commit,
    CommitInfo? Previous,
    CommitInfo? Next,
    IReadOnlyList<Run> Runs,
    IReadOnlyList<Run> PreviousRuns,
    IReadOnlyList<ChangeMark> Confirmed,
    IReadOnlyList<PairedComparison> Checks,
    IReadOnlyList<StoredComparison> Comparisons
)
{
    /// <summary>Those of the two neighbours whose pages are drawn, and so can be linked.</summary>
    public IReadOnlyList<string> Linked { get; init; } = [];

    /// <summary>It changes when anything here does.</summary>
    public string Fingerprint =>
        Fingerprints.Of(
            string.Join(
                ' ',
                [
                    Previous?.Id,
                    Next?.Id,
                    $"{Checks.Count}",
                    .. Linked,
                    .. Runs.Concat(PreviousRuns).Select(run => run.Id),
                    .. Confirmed.Select(mark =>
                        $"{mark.Page} {ChangeWording.State(mark)} {ChangeWording.Remains(mark)}"
                    ),
                    .. Comparisons.Select(stored => stored.Folder),
                ]
            )
        );

    /// <summary>Oldest first.</summary>
    public static IEnumerable<CommitContext> All(Overview overview, Func<string, bool> hasPage)
    {
        var commits = overview.Site.Index.Commits;
        var confirmed = overview
            .Site.Changes.Marks.Where(mark => mark.State != ChangeState.Suspected)
            .SelectMany(
                entry => new[] { entry.Change.Range.After, entry.Change.Culprit, entry.Change.Suspect }.Distinct(),
                (entry, id) => (entry, id)
            )
            .ToLookup(one => one.id, one => one.entry);
        var checks = overview
            .AllComparisons.Where(comparison =>
                !comparison.Head.Dirty || !overview.Runs[comparison.Head.Id].Any(run => !run.Commit.Dirty)
            )
            .ToLookup(comparison => ((string?)comparison.Base.Id, comparison.Head.Id));
        var comparisons = overview.Comparisons.ToLookup(stored => stored.Comparison.Head.Id);
        return
        [
            .. from commit in overview.Commits
            let id = commit.Id
            let place = overview.Site.Index.PlaceOf(id)!.Value
            let previous = commits.ElementAtOrDefault(place - 1)
            let next = commits.ElementAtOrDefault(place + 1)
            select new CommitContext(
                commit,
                previous,
                next,
                [.. overview.Runs[id]],
                previous is null ? [] : [.. overview.Runs[previous.Id]],
                [.. confirmed[id]],
                [.. checks[(previous?.Id, id)]],
                [.. comparisons[id]]
            )
            {
                Linked = [.. new[] { previous?.Id, next?.Id }.OfType<string>().Where(hasPage)],
            },
        ];
    }
}
