using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Trends;

/// <summary>
/// Determines the state of each confirmed change and failure in a history, from the levels that were measured after it.
/// </summary>
/// <param name="checks">The history's checkpoints. It is enough to have read the heads of their files.</param>
/// <param name="recent">
/// The comparisons that are chained into levels. For older commits, only the confirmed changes are known.
/// </param>
/// <param name="placeOf">
/// Returns a commit's place in the history, which is higher for a later commit, or null for a commit that is not in it.
/// </param>
internal sealed class ChangeHistory(
    IReadOnlyList<Checkpoint> checks,
    IReadOnlyList<PairedComparison> recent,
    Func<string, int?> placeOf
)
{
    private readonly Chains chains = new(recent);
    private readonly IReadOnlyList<string> accepted = checks.LastOrDefault(check => check.Nightly)?.Accepted ?? [];
    private readonly int? newestPlace = checks
        .Where(check => !check.Commit.Dirty)
        .Max(check => placeOf(check.Commit.Id));

    private readonly ILookup<string, PairedComparison> comparisonsByBase = checks
        .SelectMany(check => check.Rechecks)
        .Union(recent)
        .Where(comparison => !comparison.Head.Dirty)
        .ToLookup(comparison => comparison.Base.Id);

    /// <summary>
    /// Returns the marks with their current states. A change that several commands have found is returned once, with
    /// its narrowest range.
    /// </summary>
    public List<ChangeMark> Track(IEnumerable<ChangeMark> marks)
    {
        List<ChangeMark> tracked = [];
        var placed = marks.Where(mark => placeOf(mark.Change.Range.After) is not null).OrderBy(PlaceOf);
        foreach (var ofMetric in placed.GroupBy(mark => (mark.Verdict.Subject, mark.Verdict.Metric)))
        {
            var byCase = ofMetric
                .DistinctBy(mark => (mark.Verdict.Case, mark.Change.Before, mark.Change.After, mark.Change.Verdict))
                .ToLookup(mark => mark.Verdict.Case);
            var narrowest = byCase.SelectMany(ofCase =>
                ofCase.Where(wide => !ofCase.Any(candidate => Supersedes(candidate, wide)))
            );
            var oldestFirst = narrowest.OrderBy(PlaceOf).ToList();
            tracked.AddRange(oldestFirst.Select(mark => WithState(mark, oldestFirst)));
        }

        return tracked;
    }

    /// <summary>Returns whether the first range contains the second.</summary>
    public bool Spans(CommitRange wide, CommitRange range) =>
        placeOf(wide.Before) <= placeOf(range.Before) && placeOf(range.After) <= placeOf(wide.After);

    private static IEnumerable<ChainKey> KeysOf(ChangeMark mark) =>
        mark.Verdict.Definition.IsPerSubject
            ? [new(mark.Verdict.Subject, null, mark.Verdict.Metric)]
            : mark.Cases.Select(name => new ChainKey(mark.Verdict.Subject, name, mark.Verdict.Metric));

    private int PlaceOf(ChangeMark mark) => placeOf(mark.Change.Range.After)!.Value;

    /// <summary>
    /// Returns whether the candidate is the same change as the wide mark, but located better: in a narrower range, or
    /// with a culprit.
    /// </summary>
    private bool Supersedes(ChangeMark candidate, ChangeMark wide)
    {
        var (narrow, whole) = (candidate.Change, wide.Change);
        var isBetterPlaced = narrow.Range != whole.Range || (narrow.Culprit is not null && whole.Culprit is null);
        return narrow.Verdict == whole.Verdict
            && (whole.Culprit is null || whole.Culprit == narrow.Culprit)
            && isBetterPlaced
            && Spans(whole.Range, narrow.Range)
            && (candidate.Verdict.Effect is not { } size || BlameRule.MayBeHalf(size, wide.Verdict));
    }

    private ChangeMark WithState(ChangeMark mark, List<ChangeMark> ofMetric)
    {
        if (mark.State == ChangeState.Improvement)
        {
            return mark;
        }

        var measuredSince = KeysOf(mark)
            .SelectMany(chains.CommitsOf)
            .Where(commit => placeOf(commit) > PlaceOf(mark))
            .ToList();
        if (mark.Change.Verdict == Verdict.Failed)
        {
            return WithFailureState(mark, answeredAt: measuredSince.MinBy(placeOf));
        }

        var later = ofMetric.FindAll(laterMark =>
            laterMark.Change.IsConfirmed
            && PlaceOf(laterMark) > PlaceOf(mark)
            && laterMark.Cases.Any(mark.Cases.Contains)
        );
        var last = measuredSince
            .Concat(later.Append(mark).Select(laterMark => laterMark.Change.Range.After))
            .MaxBy(placeOf)!;
        var current = AtLowestLevel(mark, later, last);
        if (current.State == ChangeState.Fixed)
        {
            return current;
        }

        if (mark.Change.Accepted || accepted.Contains(mark.Change.Culprit))
        {
            return current with { State = ChangeState.Accepted };
        }

        return placeOf(last) < newestPlace
            ? current with
            {
                State = ChangeState.NotMeasured,
                MeasuredAt = last,
            }
            : current;
    }

    /// <summary>
    /// Marks a failure as fixed if its case has answered since, and otherwise as open or not measured.
    /// </summary>
    /// <param name="answeredAt">The first later commit at which the case has figures, or null.</param>
    private ChangeMark WithFailureState(ChangeMark mark, string? answeredAt)
    {
        if (answeredAt is not null)
        {
            return mark with { State = ChangeState.Fixed, MeasuredAt = answeredAt };
        }

        var tried = recent.Where(comparison => comparison.FindMatching(mark.Verdict) is not null);
        var last = tried.Select(comparison => comparison.Head.Id).Append(mark.Change.Range.After).MaxBy(placeOf)!;
        return mark with
        {
            State = placeOf(last) < newestPlace ? ChangeState.NotMeasured : ChangeState.Open,
            MeasuredAt = last,
        };
    }

    /// <summary>
    /// Returns the mark with its state at the lowest level among the newest commit and the commits just before later
    /// regressions. That way, a later regression does not open this one again.
    /// </summary>
    /// <param name="later">
    /// The later confirmed changes of the same metric in any of the mark's cases, oldest first.
    /// </param>
    /// <param name="last">The newest commit at which the mark's metric was measured.</param>
    private ChangeMark AtLowestLevel(ChangeMark mark, List<ChangeMark> later, string last)
    {
        List<DirectLevel> direct = [new(mark.Change.Range.After, mark.Verdict.Effect!)];
        direct.AddRange(
            comparisonsByBase[mark.Change.Before]
                .Where(comparison => placeOf(comparison.Head.Id) > PlaceOf(mark))
                .Where(comparison => comparison.FindMatching(mark.Verdict)?.Effect is not null)
                .Select(comparison => new DirectLevel(
                    comparison.Head.Id,
                    comparison.FindMatching(mark.Verdict)!.Effect!
                ))
                .OrderBy(level => placeOf(level.Commit))
        );

        // Between two regressions with no gain between them, the level can only have risen.
        var regressionsAfterGains = later.Where(
            (laterMark, index) =>
                laterMark.State != ChangeState.Improvement
                && (index == 0 || later[index - 1].State == ChangeState.Improvement)
        );
        var ends = regressionsAfterGains
            .Select(regression => regression.Change.Range.Before)
            .Where(commit => !(placeOf(commit) < PlaceOf(mark)))
            .Append(last)
            .ToList();
        var atEnds = ends.ConvertAll(commit => AtCommit(commit, mark, direct, later));
        var gains = later
            .Where(laterMark => laterMark.State == ChangeState.Improvement)
            .Select(gain => gain.Change.Range.After);
        var firstFixed = gains
            .Union(direct.Select(level => level.Commit))
            .Select(commit => AtCommit(commit, mark, direct, later))
            .Concat(atEnds)
            .Where(atCommit => atCommit.State == ChangeState.Fixed)
            .MinBy(atCommit => placeOf(atCommit.MeasuredAt!));
        return firstFixed ?? atEnds.MinBy(atCommit => atCommit.Remaining!.Median)!;
    }

    /// <summary>
    /// Returns the mark with its state at a commit. The level there is that of the newest direct comparison up to the
    /// commit, multiplied by all that has moved since.
    /// </summary>
    private ChangeMark AtCommit(string commit, ChangeMark mark, List<DirectLevel> direct, List<ChangeMark> later)
    {
        var start = direct.FindLast(level => placeOf(level.Commit) <= placeOf(commit)) ?? direct[0];
        var upToCommit = later.FindAll(laterMark => PlaceOf(laterMark) <= placeOf(commit));
        var since = upToCommit.FindAll(laterMark => PlaceOf(laterMark) > placeOf(start.Commit));
        var moves = KeysOf(mark)
            .Select(key => chains.Between(key, start.Commit, commit) ?? ProductOfChanges(key, since))
            .ToList();
        var move = new Estimate(
            GeometricMean(estimate => estimate.Median),
            GeometricMean(estimate => estimate.Low),
            GeometricMean(estimate => estimate.High)
        );
        var remaining = VerdictRule.Product(start.Ratio, move);
        var state = StateRule.Of(mark.Verdict, remaining);
        var gain = upToCommit.FindLast(laterMark => laterMark.State == ChangeState.Improvement)?.Change;
        return mark with
        {
            State = state,
            Remaining = remaining,
            MeasuredAt = commit,
            Fix = state == ChangeState.Fixed && gain?.Range.After != commit ? null : gain,
            NeedsRecheck =
                state != StateRule.Of(mark.Verdict, start.Ratio)
                || since.Exists(laterMark => laterMark.State == ChangeState.Improvement),
        };

        double GeometricMean(Func<Estimate, double> part) =>
            Math.Exp(moves.Average(estimate => Math.Log(part(estimate))));
    }

    /// <summary>
    /// Multiplies the effects of confirmed changes on one chain. For each range, the case's own verdict is used if
    /// there is one, and otherwise the overall verdict.
    /// </summary>
    private static Estimate ProductOfChanges(ChainKey key, List<ChangeMark> changes) =>
        changes
            .Where(mark => key.Case is null || mark.Cases.Contains(key.Case))
            .OrderBy(mark => mark.Verdict.Case is null)
            .DistinctBy(mark => (mark.Change.Before, mark.Change.After))
            .Aggregate(new Estimate(1, 1, 1), (product, mark) => VerdictRule.Product(product, mark.Verdict.Effect!));

    /// <summary>The level at a commit that was compared directly with the commit before a regression.</summary>
    /// <param name="Ratio">The level at this commit divided by the level before the regression.</param>
    private sealed record DirectLevel(string Commit, Estimate Ratio);
}
