using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Trends;

/// <summary>The one rule that decides whether a regression is still there.</summary>
internal static class StateRule
{
    /// <summary>Returns the state of a regression: open, partly fixed, perhaps fixed or fixed.</summary>
    /// <param name="remaining">The current level divided by the level before the regression.</param>
    public static ChangeState Of(MetricVerdict regression, Estimate remaining)
    {
        var sinceRegression = VerdictRule.Quotient(remaining, regression.Effect!);
        var hasFallen =
            VerdictRule.LeanOf(sinceRegression, regression.Threshold, VerdictRule.ClearLean) == Verdict.Faster
            || BlameRule.ShareOf(remaining.Median, regression) < BlameRule.Half;
        if (!hasFallen)
        {
            return ChangeState.Open;
        }

        if (VerdictRule.LeanOf(remaining, regression.Threshold, VerdictRule.ClearLean) == Verdict.Slower)
        {
            return ChangeState.PartlyFixed;
        }

        var isWithinThreshold = remaining.Median <= 1 + regression.Threshold;
        var isMostRuledOut = remaining.High <= 1 + regression.Threshold || !BlameRule.MayBeHalf(remaining, regression);
        return isWithinThreshold && isMostRuledOut ? ChangeState.Fixed : ChangeState.PerhapsFixed;
    }
}
