using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Trends;

internal static class StateRule
{
    /// <summary>Says whether a regression is still there.</summary>
    /// <param name="remaining">It is the level now over the level before the regression.</param>
    public static ChangeState Of(MetricVerdict regression, Estimate remaining)
    {
        var since = VerdictRule.Quotient(remaining, regression.Effect!);
        var hasFallen =
            VerdictRule.LeanOf(since, regression.Threshold, VerdictRule.ClearLean) == Verdict.Faster
            || BlameRule.ShareOf(remaining.Median, regression) < BlameRule.Half;
        if (!hasFallen)
        {
            return ChangeState.Open;
        }

        if (VerdictRule.LeanOf(remaining, regression.Threshold, VerdictRule.ClearLean) == Verdict.Slower)
        {
            return ChangeState.PartlyFixed;
        }

        var isBack = remaining.Median <= 1 + regression.Threshold;
        var isMostRuledOut = remaining.High <= 1 + regression.Threshold || !BlameRule.MayBeHalf(remaining, regression);
        return isBack && isMostRuledOut ? ChangeState.Fixed : ChangeState.PerhapsFixed;
    }
}
