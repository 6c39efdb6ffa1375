using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Changes;

/// <summary>
/// The one rule by which <c>bisect</c>, <c>nightly</c> and <c>backfill</c> blame a commit: pairs must confirm the
/// change between that commit and its own parent. Below, a step is such a verdict, and the whole is the verdict on a
/// longer range that holds the step.
/// </summary>
internal static class BlameRule
{
    public const double Half = 0.5;

    /// <summary>Names the culprit, or the suspect of a suspicion, where a change was measured across one commit.</summary>
    public static Change Apply(Change change, CommitInfo after)
    {
        if (after.Dirty || after.Parents is not [var parent, ..] || parent != change.Before)
        {
            return change;
        }

        return change.Verdict == Verdict.Unclear ? change.Suspecting(after) : change.CausedBy(after);
    }

    public static bool Confirms(MetricVerdict? step, MetricVerdict whole) =>
        whole.IsBreakage ? step is { IsBreakage: true } : step?.Verdict == whole.Direction;

    /// <summary>Gives 0 for a ratio of 1, and 1 for the ratio of the whole.</summary>
    public static double ShareOf(double ratio, MetricVerdict whole) => Math.Log(ratio) / Math.Log(whole.Effect!.Median);

    public static bool MayBeHalf(Estimate ratio, MetricVerdict whole) =>
        Math.Max(ShareOf(ratio.Low, whole), ShareOf(ratio.High, whole)) >= Half;

    /// <summary>Gives the ratio that other commits must explain, or null if it is too small or too uncertain.</summary>
    public static double? RemainderOf(MetricVerdict step, MetricVerdict whole, double certainty)
    {
        if (whole.IsBreakage)
        {
            return null;
        }

        var rest = VerdictRule.Quotient(whole.Effect!, step.Effect!);
        return VerdictRule.LeanOf(rest, whole.Threshold, certainty) == whole.Direction ? rest.Median : null;
    }

    /// <summary>A later commit has reverted a step if it goes back by as much, and neither less nor more.</summary>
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

        var both = VerdictRule.Product(step.Effect!, later.Effect!);
        return VerdictRule.LeanOf(both, step.Threshold, VerdictRule.ClearLean) is null;
    }
}
