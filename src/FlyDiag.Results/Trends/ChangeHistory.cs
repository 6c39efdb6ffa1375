using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Trends;

/// <summary>Gives each confirmed change and failure of a history its state, from the levels measured since.</summary>
/// <param name="checks">Their heads are enough.</param>
/// <param name="recent">These comparisons are chained. Further back, only the confirmed changes are known.</param>
/// <param name="placeOf">It is higher for a later commit, and null for one that is not in the history.</param>
internal sealed class ChangeHistory(
    IReadOnlyList<Checkpoint> checks,
    IReadOnlyList<PairedComparison> recent,
    Func<string, int?> placeOf
)
{
    private readonly Chains chains = new(recent);
    private readonly IReadOnlyList<string> accepted = checks.LastOrDefault(check => check.Nightly)?.Accepted ?? [];
    private readonly int? newest = checks.Where(check => !check.Commit.Dirty).Max(check => placeOf(check.Commit.Id));

    private readonly ILookup<string, PairedComparison> byBase = checks
        .SelectMany(check => check.Rechecks)
        .Union(recent)
        .Where(comparison => !comparison.Head.Dirty)
        .ToLookup(comparison => comparison.Base.Id);

    /// <summary>A change that several commands have found is given once, with its narrowest range.</summary>
    public List<ChangeMark> Track(IEnumerable<ChangeMark> marks)
    {
        List<ChangeMark> tracked = [];
        var placed = marks.Where(mark => placeOf(mark.Change.Range.After) is not null).OrderBy(PlaceOf);
        foreach (var ofMetric in placed.GroupBy(mark => (mark.Verdict.Subject, mark.Verdict.Metric)))
        {
            var byCase = ofMetric
                .DistinctBy(mark => (mark.Verdict.Case, mark.Change.Before, mark.Change.After, mark.Change.Verdict))
                .ToLookup(mark => mark.Verdict.Case);
            var distinct = byCase.SelectMany(alike => alike.Where(wide => !alike.Any(other => Narrows(other, wide))));
            var all = distinct.OrderBy(PlaceOf).ToList();
            tracked.AddRange(all.Select(mark => WithState(mark, all)));
        }

        return tracked;
    }

    public bool Spans(CommitRange wide, CommitRange range) =>
        placeOf(wide.Before) <= placeOf(range.Before) && placeOf(range.After) <= placeOf(wide.After);

    private static IEnumerable<ChainKey> KeysOf(ChangeMark mark) =>
        mark.Verdict.Definition.IsOfSubject
            ? [new(mark.Verdict.Subject, null, mark.Verdict.Metric)]
            : mark.Cases.Select(name => new ChainKey(mark.Verdict.Subject, name, mark.Verdict.Metric));

    private int PlaceOf(ChangeMark mark) => placeOf(mark.Change.Range.After)!.Value;

    private bool Narrows(ChangeMark other, ChangeMark wide)
    {
        var (narrow, whole) = (other.Change, wide.Change);
        var isBetterPlaced = narrow.Range != whole.Range || (narrow.Culprit is not null && whole.Culprit is null);
        return narrow.Verdict == whole.Verdict
            && (whole.Culprit is null || whole.Culprit == narrow.Culprit)
            && isBetterPlaced
            && Spans(whole.Range, narrow.Range)
            && (other.Verdict.Effect is not { } size || BlameRule.MayBeHalf(size, wide.Verdict));
    }

    private ChangeMark WithState(ChangeMark mark, List<ChangeMark> ofMetric)
    {
        if (mark.State == ChangeState.Improvement)
        {
            return mark;
        }

        var measured = KeysOf(mark)
            .SelectMany(chains.CommitsOf)
            .Where(commit => placeOf(commit) > PlaceOf(mark))
            .ToList();
        if (mark.Change.Verdict == Verdict.Failed)
        {
            return OfFailure(mark, answeredAt: measured.MinBy(placeOf));
        }

        var later = ofMetric.FindAll(other =>
            other.Change.IsConfirmed && PlaceOf(other) > PlaceOf(mark) && other.Cases.Any(mark.Cases.Contains)
        );
        var last = measured.Concat(later.Append(mark).Select(other => other.Change.Range.After)).MaxBy(placeOf)!;
        var now = Lowest(mark, later, last);
        if (now.State == ChangeState.Fixed)
        {
            return now;
        }

        if (mark.Change.Accepted || accepted.Contains(mark.Change.Culprit))
        {
            return now with { State = ChangeState.Accepted };
        }

        return placeOf(last) < newest ? now with { State = ChangeState.NotMeasured, MeasuredAt = last } : now;
    }

    private ChangeMark OfFailure(ChangeMark mark, string? answeredAt)
    {
        if (answeredAt is not null)
        {
            return mark with { State = ChangeState.Fixed, MeasuredAt = answeredAt };
        }

        var tried = recent.Where(comparison => comparison.Like(mark.Verdict) is not null);
        var last = tried.Select(comparison => comparison.Head.Id).Append(mark.Change.Range.After).MaxBy(placeOf)!;
        return mark with
        {
            State = placeOf(last) < newest ? ChangeState.NotMeasured : ChangeState.Open,
            MeasuredAt = last,
        };
    }

    /// <summary>
    /// A later regression must not open this one again, so its state is that of the lowest level among the newest
    /// commit and those just before later regressions.
    /// </summary>
    private ChangeMark Lowest(ChangeMark mark, List<ChangeMark> later, string last)
    {
        List<Level> direct = [new(mark.Change.Range.After, mark.Verdict.Effect!)];
        direct.AddRange(
            byBase[mark.Change.Before]
                .Where(comparison => placeOf(comparison.Head.Id) > PlaceOf(mark))
                .Where(comparison => comparison.Like(mark.Verdict)?.Effect is not null)
                .Select(comparison => new Level(comparison.Head.Id, comparison.Like(mark.Verdict)!.Effect!))
                .OrderBy(level => placeOf(level.Commit))
        );

        // Between two regressions with no gain between them, the level can only have risen.
        var afterGains = later.Where(
            (other, index) =>
                other.State != ChangeState.Improvement
                && (index == 0 || later[index - 1].State == ChangeState.Improvement)
        );
        var ends = afterGains
            .Select(regression => regression.Change.Range.Before)
            .Where(commit => !(placeOf(commit) < PlaceOf(mark)))
            .Append(last)
            .ToList();
        var atEnds = ends.ConvertAll(commit => At(commit, mark, direct, later));
        var gains = later
            .Where(other => other.State == ChangeState.Improvement)
            .Select(gain => gain.Change.Range.After);
        var firstFixed = gains
            .Union(direct.Select(level => level.Commit))
            .Select(commit => At(commit, mark, direct, later))
            .Concat(atEnds)
            .Where(then => then.State == ChangeState.Fixed)
            .MinBy(then => placeOf(then.MeasuredAt!));
        return firstFixed ?? atEnds.MinBy(then => then.Remaining!.Median)!;
    }

    /// <summary>Carries the newest direct comparison forward to a commit.</summary>
    private ChangeMark At(string commit, ChangeMark mark, List<Level> direct, List<ChangeMark> later)
    {
        var start = direct.FindLast(level => placeOf(level.Commit) <= placeOf(commit)) ?? direct[0];
        var upToCommit = later.FindAll(other => PlaceOf(other) <= placeOf(commit));
        var since = upToCommit.FindAll(other => PlaceOf(other) > placeOf(start.Commit));
        var moves = KeysOf(mark)
            .Select(key => chains.Between(key, start.Commit, commit) ?? Confirmed(key, since))
            .ToList();
        var move = new Estimate(Mean(one => one.Median), Mean(one => one.Low), Mean(one => one.High));
        var remaining = VerdictRule.Product(start.Ratio, move);
        var state = StateRule.Of(mark.Verdict, remaining);
        var gain = upToCommit.FindLast(other => other.State == ChangeState.Improvement)?.Change;
        return mark with
        {
            State = state,
            Remaining = remaining,
            MeasuredAt = commit,
            Fix = state == ChangeState.Fixed && gain?.Range.After != commit ? null : gain,
            NeedsRecheck =
                state != StateRule.Of(mark.Verdict, start.Ratio)
                || since.Exists(other => other.State == ChangeState.Improvement),
        };

        double Mean(Func<Estimate, double> part) => Math.Exp(moves.Average(one => Math.Log(part(one))));
    }

    /// <summary>Multiplies changes, each by the case's own verdict or else by that on all its cases.</summary>
    private static Estimate Confirmed(ChainKey key, List<ChangeMark> changes) =>
        changes
            .Where(mark => key.Case is null || mark.Cases.Contains(key.Case))
            .OrderBy(mark => mark.Verdict.Case is null)
            .DistinctBy(mark => (mark.Change.Before, mark.Change.After))
            .Aggregate(new Estimate(1, 1, 1), (product, mark) => VerdictRule.Product(product, mark.Verdict.Effect!));

    /// <param name="Ratio">It is over the level before the regression.</param>
    private sealed record Level(string Commit, Estimate Ratio);
}
