using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// Reconciles the verdicts on counts with those on times. A count is only a substitute for time, so if a case has
/// verdicts on both and they disagree, time decides.
/// </summary>
internal static class CountsAgainstTime
{
    /// <summary>A count explains a change in time if it has moved at least this share as far.</summary>
    private const double ExplainingShare = 0.5;

    private static readonly (string Count, string Time)[] Counterparts =
    [
        (TotalWork.Key, TotalTime.Key),
        (FirstWork.Key, FirstTime.Key),
    ];

    public static PairedComparison Reconcile(PairedComparison comparison)
    {
        var ofCases = comparison with
        {
            Verdicts = [.. comparison.Verdicts.Select(verdict => ReconcileCase(verdict, comparison))],
        };
        return ofCases with { Verdicts = [.. ofCases.Verdicts.Select(verdict => ReconcileOverall(verdict, ofCases))] };
    }

    /// <summary>
    /// Returns whether a count has moved far enough in the same direction to explain a ratio of times.
    /// </summary>
    public static bool Explains(MetricVerdict count, double timeRatio) =>
        count.Ratio is { } ratio && Math.Log(ratio.Median) / Math.Log(timeRatio) >= ExplainingShare;

    /// <summary>
    /// Returns whether the rough reading shows that the time has changed along with the count over a range of commits,
    /// while one step in that range accounts for less than half of the change in time.
    /// </summary>
    /// <param name="whole">A count's verdict on the range.</param>
    /// <param name="step">The same count's verdict on the step.</param>
    public static bool LeavesTimeUnexplained(MetricVerdict? step, MetricVerdict whole) =>
        (step?.RoughTimes, whole.RoughTimes) is ({ } part, { } all)
        && RoughRule.DirectionOf(all.BaseMs, all.HeadMs) == whole.Verdict
        && Math.Log(part.HeadMs / part.BaseMs) / Math.Log(all.HeadMs / all.BaseMs) < ExplainingShare;

    private static MetricVerdict ReconcileCase(MetricVerdict verdict, PairedComparison comparison)
    {
        if (verdict is not { Case: not null, IsChange: true })
        {
            return verdict;
        }

        foreach (var (count, time) in Counterparts)
        {
            if (verdict.Metric == count)
            {
                return ReconcileCount(verdict, VerdictOn(time), VerdictOn(TotalTime.Key));
            }

            if (verdict.Metric == time && (VerdictOn(count) ?? VerdictOn(TotalWork.Key)) is { Ratio: not null } counted)
            {
                return ReconcileTime(verdict, counted);
            }
        }

        return verdict;

        MetricVerdict? VerdictOn(string metric) => comparison.Find(verdict.Subject, verdict.Case, metric);
    }

    private static MetricVerdict ReconcileCount(MetricVerdict count, MetricVerdict? time, MetricVerdict? total)
    {
        if (count.Verdict == Verdict.Slower && (time?.Verdict == Verdict.Faster || total?.Verdict == Verdict.Faster))
        {
            return count with { Gated = false, Detail = "time confirms a gain, so the higher count is no regression" };
        }

        return count.Verdict == Verdict.Faster && time?.Verdict == Verdict.Slower
            ? count.AsUnclear("the lower count is no gain, since time confirms a loss")
            : count;
    }

    private static MetricVerdict ReconcileTime(MetricVerdict time, MetricVerdict count)
    {
        if (Explains(count, time.Ratio!.Median))
        {
            return time;
        }

        var missed = count.Verdict == time.Verdict ? "missed most of this change" : "missed this change";
        var sentence = $"the count {missed}, so time decides";
        return time with
        {
            IsMissedByCount = true,
            Detail = time.Detail is null ? sentence : $"{sentence}; {time.Detail}",
        };
    }

    /// <summary>
    /// Adjusts a subject's overall verdict on a count, so that it claims nothing that time has overruled in its cases.
    /// </summary>
    private static MetricVerdict ReconcileOverall(MetricVerdict overall, PairedComparison comparison)
    {
        if (overall is not { Case: null, IsChange: true, Definition.IsCounted: true })
        {
            return overall;
        }

        var agreeingCases = comparison
            .Verdicts.Where(verdict => verdict.Case is not null && verdict.Verdict == overall.Verdict)
            .Where(verdict => (verdict.Subject, verdict.Metric) == (overall.Subject, overall.Metric))
            .ToList();
        return agreeingCases.Count == 0
            ? overall.AsUnclear(null)
            : overall with
            {
                Gated = agreeingCases.Exists(verdict => verdict.Gated),
            };
    }
}
