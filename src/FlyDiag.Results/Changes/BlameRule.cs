using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Changes;

/// <summary>
/// The one rule by which <c>bisect</c>, <c>nightly</c> and <c>backfill</c> blame a commit: pairs must confirm the
/// change between that commit and its own parent. In this class, <c>step</c> is the verdict on one commit against its
/// parent, and <c>whole</c> is the verdict on a longer range that contains that commit.
/// </summary>
internal static class BlameRule
{
    public const double Half = 0.5;

    /// <summary>
    /// If a change was measured between a commit and its first parent, names that commit as the culprit, or as the
    /// suspect if the change is only a suspicion. Any other change is returned as it is.
    /// </summary>
    public static Change Apply(Change change, CommitInfo after)
    {
        if (after.Dirty || after.Parents is not [var parent, ..] || parent != change.Before)
        {
            return change;
        }

        return change.Verdict == Verdict.Unclear ? change.Suspecting(after) : change.CausedBy(after);
    }

    /// <summary>
    /// Returns whether the step shows the same failure as the whole, or a confirmed change in the same direction.
    /// </summary>
    public static bool Confirms(MetricVerdict? step, MetricVerdict whole) =>
        whole.IsBreakage ? step is { IsBreakage: true } : step?.Verdict == whole.Direction;

    /// <summary>
    /// Returns the share of the whole change that a ratio makes up, on a logarithmic scale: 0 for a ratio of 1, and 1
    /// for the ratio of the whole.
    /// </summary>
    public static double ShareOf(double ratio, MetricVerdict whole) => Math.Log(ratio) / Math.Log(whole.Effect!.Median);

    /// <summary>Returns whether the ratio's interval allows it to be at least half of the whole change.</summary>
    public static bool MayBeHalf(Estimate ratio, MetricVerdict whole) =>
        Math.Max(ShareOf(ratio.Low, whole), ShareOf(ratio.High, whole)) >= Half;

    /// <summary>
    /// Returns the ratio that the step leaves for other commits to explain, or null if that is too small or too
    /// uncertain, or if the whole is a failure.
    /// </summary>
    public static double? RemainderOf(MetricVerdict step, MetricVerdict whole, double certainty)
    {
        if (whole.IsBreakage)
        {
            return null;
        }

        var remainder = VerdictRule.Quotient(whole.Effect!, step.Effect!);
        return VerdictRule.LeanOf(remainder, whole.Threshold, certainty) == whole.Direction ? remainder.Median : null;
    }

    /// <summary>
    /// Returns whether a later commit reverts the step. It does if it answers again after a failure, or if it moves the
    /// metric back by as much as the step moved it, neither less nor more.
    /// </summary>
    public static bool Reverts(MetricVerdict? later, MetricVerdict step)
    {
        if (step.IsBreakage)
        {
            return later
                is { BaseStatus: not (null or CaseStatus.Ok or CaseStatus.Unbuilt), HeadStatus: CaseStatus.Ok };
        }

        if (later is not { IsChange: true } || later.Verdict == step.Verdict)
        {
            return false;
        }

        var combined = VerdictRule.Product(step.Effect!, later.Effect!);
        return VerdictRule.LeanOf(combined, step.Threshold, VerdictRule.ClearLean) is null;
    }
}
