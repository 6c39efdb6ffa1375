using FlyDiag.Results.Changes;
using FlyDiag.Results.Indexing;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Commits;

/// <summary>
/// Collects every stored change of a history, with its page and its state. This class has no rules of its own for who
/// is to blame.
/// </summary>
internal sealed class SiteChanges
{
    private readonly StoreIndex index;

    public SiteChanges(Site site)
    {
        index = site.Index;
        var fromComparisons = site
            .Comparisons.Union(site.FrontStretch.Comparisons)
            .Where(stored =>
                stored.Comparison is { Base.Dirty: false, Head.Dirty: false } both && both.Base.Id != both.Head.Id
            )
            .SelectMany(
                stored => ChangeFinder.In(stored.Comparison),
                (stored, change) => (Page: $"{stored.Folder}/index.html", Change: change)
            )
            .ToList();

        // Files of the first release name no culprit where the range is a single commit, so the blame rule is applied
        // to changes that lack one.
        var fromCheckpoints = index
            .Checks.ChangeSets.SelectMany(
                set => set.Changes,
                (set, change) =>
                    (
                        Page: PageOf(set),
                        Change: change.Culprit is null ? BlameRule.Apply(change, site.CommitOf(change.After)) : change
                    )
            )
            .ToList();
        WithUnmeasuredCulprit =
        [
            .. fromCheckpoints
                .Concat(fromComparisons)
                .Where(entry =>
                    entry.Change is { IsConfirmed: true, Culprit: { } culprit }
                    && index.PositionOf(culprit) is null
                    && !index.OtherBranches.Contains(culprit)
                ),
        ];

        // A user can compare any two commits. A change from such a comparison belongs to the history only if both
        // commits are in the history, and the base is the older one.
        var inOrder = fromComparisons.Where(entry =>
            index.PositionOf(entry.Change.Before) < index.PositionOf(entry.Change.After)
        );
        var all = fromCheckpoints.Concat(inOrder).ToList();
        Stored = all.ConvertAll(entry => entry.Change);
        var marks = all.Where(entry => entry.Change.Verdict is not (Verdict.Same or Verdict.Unclear))
            .SelectMany(entry => ChangeMark.Of(entry.Change, entry.Change.IsConfirmed ? entry.Page : null));
        History = new ChangeHistory(index.Checks.Checkpoints, site.FrontStretch.AllComparisons, index.PositionOf);
        Marks = [.. History.Track(marks), .. SuspicionsIn(site.FrontStretch.Checkpoints)];
    }

    public ChangeHistory History { get; }

    /// <summary>The changes of all checkpoints, and those of comparisons between two commits of the history.</summary>
    public IReadOnlyList<Change> Stored { get; }

    /// <summary>The confirmed changes and failures with their present state, followed by the open suspicions.</summary>
    public IReadOnlyList<ChangeMark> Marks { get; }

    /// <summary>The confirmed changes whose culprit has no run, and therefore no place in the history.</summary>
    public IReadOnlyList<(string Page, Change Change)> WithUnmeasuredCulprit { get; }

    public static string PageOf(ChangeSet set) => $"confirmed/{set.Id}/index.html";

    /// <summary>
    /// Returns the suspicions that are still open. For each case, they come from its last checkpoint at the newest
    /// commit, whether a night or a backfill wrote it.
    /// </summary>
    private IEnumerable<ChangeMark> SuspicionsIn(IEnumerable<Checkpoint> checkpoints)
    {
        // A night with uncommitted changes stores no baselines.
        var clean = checkpoints.Where(checkpoint => checkpoint.Baselines.Count > 0).ToList();
        var newest = clean.Max(checkpoint => index.PositionOf(checkpoint.Commit.Id));
        return clean
            .Where(checkpoint => index.PositionOf(checkpoint.Commit.Id) == newest)
            .SelectMany(
                checkpoint => checkpoint.Baselines,
                (checkpoint, baseline) => (Checkpoint: checkpoint, Id: new CaseId(baseline.Subject, baseline.Case))
            )
            .GroupBy(entry => entry.Id, entry => entry.Checkpoint)
            .SelectMany(caseCheckpoints =>
                caseCheckpoints
                    .Last()
                    .Doubts.Where(carried => carried.Suspicion.Covers.First().Id == caseCheckpoints.Key)
            )
            .Where(carried => index.PositionOf(carried.Suspicion.Range.After) is not null)
            .Select(carried => ChangeMark.Of(carried.Suspicion).First());
    }
}
