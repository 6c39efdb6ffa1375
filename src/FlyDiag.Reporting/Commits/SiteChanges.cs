using FlyDiag.Results.Changes;
using FlyDiag.Results.Indexing;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Commits;

/// <summary>Every stored change of a history, with its page and its state. Nothing here decides who is to blame.</summary>
internal sealed class SiteChanges
{
    private readonly StoreIndex index;

    public SiteChanges(Site site)
    {
        index = site.Index;
        var compared = site
            .Comparisons.Union(site.Front.Comparisons)
            .Where(stored =>
                stored.Comparison is { Base.Dirty: false, Head.Dirty: false } both && both.Base.Id != both.Head.Id
            )
            .SelectMany(
                stored => ChangeFinder.In(stored.Comparison),
                (stored, change) => (Page: $"{stored.Folder}/index.html", Change: change)
            )
            .ToList();

        // The first release left the culprit out where the range was one commit.
        var ofChecks = index
            .Checks.ChangeSets.SelectMany(
                set => set.Changes,
                (set, change) =>
                    (
                        Page: PageOf(set),
                        Change: change.Culprit is null ? BlameRule.Apply(change, site.CommitOf(change.After)) : change
                    )
            )
            .ToList();
        Unplaced =
        [
            .. ofChecks
                .Concat(compared)
                .Where(entry =>
                    entry.Change is { IsConfirmed: true, Culprit: { } culprit }
                    && index.PlaceOf(culprit) is null
                    && !index.OtherBranches.Contains(culprit)
                ),
        ];

        // Anyone can compare two commits, so such a change belongs to the history only if both of them do, in order.
        var inOrder = compared.Where(entry => index.PlaceOf(entry.Change.Before) < index.PlaceOf(entry.Change.After));
        var all = ofChecks.Concat(inOrder).ToList();
        Stored = all.ConvertAll(entry => entry.Change);
        var marks = all.Where(entry => entry.Change.Verdict is not (Verdict.Same or Verdict.Unclear))
            .SelectMany(entry => ChangeMark.Of(entry.Change, entry.Change.IsConfirmed ? entry.Page : null));
        History = new ChangeHistory(index.Checks.Checkpoints, site.Front.AllComparisons, index.PlaceOf);
        Marks = [.. History.Track(marks), .. SuspicionsIn(site.Front.Checkpoints)];
    }

    public ChangeHistory History { get; }

    public IReadOnlyList<Change> Stored { get; }

    public IReadOnlyList<ChangeMark> Marks { get; }

    /// <summary>The culprits of these changes have no run.</summary>
    public IReadOnlyList<(string Page, Change Change)> Unplaced { get; }

    public static string PageOf(ChangeSet set) => $"confirmed/{set.Id}/index.html";

    /// <summary>Gives what the last check of each case at the newest commit has left open, by night or backfill.</summary>
    private IEnumerable<ChangeMark> SuspicionsIn(IEnumerable<Checkpoint> checks)
    {
        var clean = checks.Where(check => check.Baselines.Count > 0).ToList();
        var newest = clean.Max(check => index.PlaceOf(check.Commit.Id));
        return clean
            .Where(check => index.PlaceOf(check.Commit.Id) == newest)
            .SelectMany(
                check => check.Baselines,
                (check, baseline) => (Check: check, Id: new CaseId(baseline.Subject, baseline.Case))
            )
            .GroupBy(entry => entry.Id, entry => entry.Check)
            .SelectMany(ofCase => ofCase.Last().Doubts.Where(doubt => doubt.Suspicion.Covers.First().Id == ofCase.Key))
            .Where(doubt => index.PlaceOf(doubt.Suspicion.Range.After) is not null)
            .Select(doubt => ChangeMark.Of(doubt.Suspicion).First());
    }
}
