using FlyDiag.Results.Changes;
using FlyDiag.Results.Indexing;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting.Commits;

/// <summary>All that pairs have confirmed in a history, each change once, with what became of it.</summary>
internal sealed class ConfirmedChanges
{
    /// <summary>
    /// A later gain of this share of a regression has fixed it. Both sizes are measured, and so inexact.
    /// </summary>
    private const double Undone = 0.75;

    /// <summary>So has one of this share, if their intervals leave no more than the threshold of it.</summary>
    private const double MostlyUndone = 0.5;

    private readonly StoreIndex index;

    public ConfirmedChanges(StoreIndex index, IEnumerable<StoredComparison> comparisons)
    {
        this.index = index;
        var checks = index.Checks.ChangeSets.SelectMany(
            set => set.Changes,
            (set, change) => (Page: ChangeMark.PageOf(set), Change: change)
        );
        var compared = comparisons
            .Where(stored => !stored.Comparison.Base.Dirty && !stored.Comparison.Head.Dirty)
            .SelectMany(
                stored => ChangeFinder.In(stored.Comparison),
                (stored, change) => (Page: $"{stored.Folder}/index.html", Change: change)
            )
            .Where(entry => entry.Change.Before != entry.Change.After);
        var all = checks.Concat(compared).ToList();
        Placed = all.ConvertAll(entry => entry.Change).FindAll(IsPlaced);
        Unplaced =
        [
            .. all.Where(entry =>
                entry.Change is { IsConfirmed: true, Culprit: not null } && index.PlaceOf(entry.Change.Culprit) is null
            ),
        ];
        var alike = all.Where(entry => entry.Change.IsConfirmed && IsPlaced(entry.Change))
            .SelectMany(entry => ChangeMark.Of(entry.Page, entry.Change))
            .DistinctBy(mark =>
                (
                    mark.Verdict.Subject,
                    mark.Verdict.Case,
                    mark.Verdict.Metric,
                    mark.Change.Before,
                    mark.Change.After,
                    mark.IsSlower
                )
            )
            .GroupBy(mark => (mark.Verdict.Subject, mark.Verdict.Metric));
        var accepted = index.Checks.Checkpoints.LastOrDefault(one => one.Nightly)?.Accepted ?? [];
        Marks = [.. alike.SelectMany(marks => WithStates(Narrowest([.. marks]), accepted))];
    }

    /// <summary>A change that a narrower comparison has placed better is left out.</summary>
    public IReadOnlyList<ChangeMark> Marks { get; }

    /// <summary>Every change between two commits that have runs, failures and suspicions too.</summary>
    public IReadOnlyList<Change> Placed { get; }

    /// <summary>The changes whose culprit has no run.</summary>
    public IReadOnlyList<(string Page, Change Change)> Unplaced { get; }

    public bool IsPlaced(Change change) => index.PlaceOf(change.Range.Before) <= index.PlaceOf(change.Range.After);

    public bool Spans(CommitRange wide, CommitRange range) =>
        index.PlaceOf(wide.Before) <= index.PlaceOf(range.Before)
        && index.PlaceOf(range.After) <= index.PlaceOf(wide.After);

    /// <param name="spent">The part of the gain that has undone other losses.</param>
    private static bool Undoes(ChangeMark gain, double spent, ChangeMark loss)
    {
        var share = (gain.Size - spent) / loss.Size;
        var leastLeft = loss.Verdict.CertainSize + Math.Log(gain.Verdict.Effect?.Low ?? 1) + spent;
        return share >= Undone || (share >= MostlyUndone && leastLeft <= Math.Log(1 + loss.Verdict.Threshold));
    }

    private List<ChangeMark> Narrowest(List<ChangeMark> marks)
    {
        var byCase = marks.ToLookup(mark => mark.Verdict.Case);
        return marks.FindAll(wide => !byCase[wide.Verdict.Case].Any(other => Narrows(other, wide)));
    }

    private bool Narrows(ChangeMark other, ChangeMark wide) =>
        other.Change.Verdict == wide.Change.Verdict
        && Spans(wide.Change.Range, other.Change.Range)
        && (other.Change.Range != wide.Change.Range || (other.Change.Culprit, wide.Change.Culprit) is (not null, null))
        && (wide.Change.Culprit is null || wide.Change.Culprit == other.Change.Culprit)
        && other.Size * 2 > wide.Size;

    /// <param name="marks">Of one subject and metric.</param>
    private List<ChangeMark> WithStates(List<ChangeMark> marks, IReadOnlyList<string> accepted)
    {
        List<ChangeMark> told = [];
        foreach (
            var mark in marks
                .OrderBy(one => index.PlaceOf(one.Change.Range.After))
                .ThenByDescending(one => one.IsSlower)
        )
        {
            var state =
                !mark.IsSlower ? ChangeState.Improvement
                : mark.Change.Accepted || accepted.Contains(mark.Change.Culprit) ? ChangeState.Accepted
                : ChangeState.Open;
            if (state == ChangeState.Improvement)
            {
                Fix(told, mark);
            }

            told.Add(mark with { State = state });
        }

        return told;
    }

    /// <summary>A gain undoes the newest regressions on each of its cases, as far as it reaches.</summary>
    private void Fix(List<ChangeMark> earlier, ChangeMark gain)
    {
        Dictionary<string, double> spent = [];
        for (var place = earlier.Count - 1; place >= 0; place--)
        {
            var loss = earlier[place];
            var kind = loss.Verdict.Case ?? "";
            var isCovered = gain.Verdict.Case is null
                ? !loss.Cases.Except(gain.Cases).Any()
                    && !gain.Change.Verdicts.Any(own => own.Case == kind && own.IsChange)
                : gain.Verdict.Case == kind;
            if (
                loss.State is ChangeState.Open or ChangeState.Accepted
                && isCovered
                && index.PlaceOf(loss.Change.Range.After) <= index.PlaceOf(gain.Change.Range.Before)
                && Undoes(gain, spent.GetValueOrDefault(kind), loss)
            )
            {
                spent[kind] = spent.GetValueOrDefault(kind) + loss.Size;
                earlier[place] = loss with { State = ChangeState.Fixed, FixedBy = gain.Change };
            }
        }
    }
}
