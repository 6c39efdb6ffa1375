using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.NightRules;

/// <summary>
/// A gain too small to move the baseline must not hide a loss, so tonight's ratio is held against last night's.
/// </summary>
internal static class HiddenLossRule
{
    /// <summary>It multiplies the certainty that is required, since a false suspicion costs a build and a comparison.</summary>
    private const double Caution = 1.6;

    public static bool Suspects(Watch watch, CheckedCommit night)
    {
        if (watch.LastCheck is not { } last || night.Against(last.Base.Id) is not { } now)
        {
            return false;
        }

        return now.On(watch.Key) is { Verdict: not Verdict.Failed } own
            && (HasRisen(own, last) || HasRisen(now.Find(own.Subject, null, own.Metric), last));
    }

    private static bool HasRisen(MetricVerdict? now, PairedComparison last) =>
        now is { Effect: { } level, Follows: false }
        && last.Like(now)?.Effect is { Median: < 1 } before
        && VerdictRule.LeanOf(VerdictRule.Quotient(level, before), now.Threshold, Caution * now.LeastLean)
            == Verdict.Slower;
}
