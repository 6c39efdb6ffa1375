using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.Nightly;

/// <summary>
/// A gain too small to move the baseline must not hide a loss, so tonight's ratio is held against the last.
/// </summary>
internal static class HiddenLosses
{
    /// <summary>Times the certainty of a lean. A false suspicion costs a build and a comparison.</summary>
    private const double Caution = 1.6;

    /// <summary>What looks slower than at its last check, by the commit of that check.</summary>
    /// <param name="open">Nothing else is told of them tonight.</param>
    public static IEnumerable<IGrouping<string, CaseMetric>> In(CheckedCommit tonight, IEnumerable<Watch> open) =>
        from watch in open
        where watch.LastCheck is not null
        let now = tonight.Against(watch.LastCheck!.Base.Id)
        let own = now?.On(watch.Key)
        where own is { Verdict: not Verdict.Failed }
        where HasRisen(own, watch.LastCheck!) || HasRisen(now!.Find(own.Subject, null, own.Metric), watch.LastCheck!)
        group watch.Key by watch.LastCheck!.Head.Id;

    private static bool HasRisen(MetricVerdict? now, PairedComparison last) =>
        now is { Effect: { } level, Follows: false }
        && last.Like(now)?.Effect is { Median: < 1 } before
        && VerdictRule.LeanOf(VerdictRule.Quotient(level, before), now.Threshold, Caution * now.LeastLean)
            == Verdict.Slower;
}
