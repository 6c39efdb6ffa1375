using FlyDiag.Reporting.Changes;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Commits;

/// <summary>
/// Everything from which the opening of a commit's page is drawn: the commit, its measured neighbours, and the
/// comparisons and changes that concern it.
/// </summary>
/// <param name="Confirmed">
/// The changes whose culprit or suspect is this commit, or whose range ends with it. Suspicions are left out.
/// </param>
/// <param name="ComparisonsWithPrevious">The paired comparisons of this commit with the previous one.</param>
/// <param name="Comparisons">The stored results of <c>compare</c> whose head is this commit, newest first.</param>
internal sealed record CommitContext(
    CommitInfo Commit,
    CommitInfo? Previous,
    CommitInfo? Next,
    IReadOnlyList<Run> Runs,
    IReadOnlyList<Run> PreviousRuns,
    IReadOnlyList<ChangeMark> Confirmed,
    IReadOnlyList<PairedComparison> ComparisonsWithPrevious,
    IReadOnlyList<StoredComparison> Comparisons
)
{
    /// <summary>The ids of the neighbours that have a page, and so can be linked.</summary>
    public IReadOnlyList<string> NeighboursWithPage { get; init; } = [];

    /// <summary>A hash that changes whenever the context does, which shows that the opening must be redrawn.</summary>
    public string Fingerprint =>
        Fingerprints.Of(
            string.Join(
                ' ',
                [
                    Previous?.Id,
                    Next?.Id,
                    $"{ComparisonsWithPrevious.Count}",
                    .. NeighboursWithPage,
                    .. Runs.Concat(PreviousRuns).Select(run => run.Id),
                    .. Confirmed.Select(mark =>
                        $"{mark.Page} {ChangeWording.State(mark)} {ChangeWording.Remains(mark)}"
                    ),
                    .. Comparisons.Select(stored => stored.Folder),
                ]
            )
        );

    /// <summary>Returns the context of each commit of a stretch, oldest first.</summary>
    public static IEnumerable<CommitContext> All(HistoryStretch overview, Func<string, bool> hasPage)
    {
        var commits = overview.Site.Index.Commits;
        var confirmed = overview
            .Site.Changes.Marks.Where(mark => mark.State != ChangeState.Suspected)
            .SelectMany(
                mark => new[] { mark.Change.Range.After, mark.Change.Culprit, mark.Change.Suspect }.Distinct(),
                (mark, commitId) => (Mark: mark, CommitId: commitId)
            )
            .ToLookup(entry => entry.CommitId, entry => entry.Mark);

        // A comparison with uncommitted changes is used only if its head commit has no clean run.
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
            let place = overview.Site.Index.PositionOf(id)!.Value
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
                NeighboursWithPage = [.. new[] { previous?.Id, next?.Id }.OfType<string>().Where(hasPage)],
            },
        ];
    }
}
