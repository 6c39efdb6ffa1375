using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.NightRules;

/// <summary>
/// Finds losses that an earlier gain hides. A gain may be too small to move the baseline, and a later loss would then
/// only cancel it. So tonight's ratio is also compared with last night's.
/// </summary>
internal static class HiddenLossRule
{
    /// <summary>
    /// Multiplies the certainty that is required, since a false suspicion costs a build and a comparison.
    /// </summary>
    private const double CertaintyFactor = 1.6;

    /// <summary>
    /// Returns whether a metric, in its case or across the subject, seems to have risen since a night on which it was
    /// below the baseline.
    /// </summary>
    public static bool Suspects(Watch watch, CheckedCommit night)
    {
        if (watch.LastCheck is not { } lastNight || night.ComparisonWith(lastNight.Base.Id) is not { } tonight)
        {
            return false;
        }

        return tonight.On(watch.Key) is { Verdict: not Verdict.Failed } own
            && (HasRisen(own, lastNight) || HasRisen(tonight.Find(own.Subject, null, own.Metric), lastNight));
    }

    private static bool HasRisen(MetricVerdict? tonight, PairedComparison lastNight) =>
        tonight is { Effect: { } level, Follows: false }
        && lastNight.FindMatching(tonight)?.Effect is { Median: < 1 } before
        && VerdictRule.LeanOf(
            VerdictRule.Quotient(level, before),
            tonight.Threshold,
            CertaintyFactor * tonight.LeanCertainty
        ) == Verdict.Slower;
}
