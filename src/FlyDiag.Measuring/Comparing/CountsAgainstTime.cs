using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// A count only stands in for time. Where a case has verdicts on both and they disagree, time decides.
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
            Verdicts = [.. comparison.Verdicts.Select(verdict => OfCase(verdict, comparison))],
        };
        return ofCases with { Verdicts = [.. ofCases.Verdicts.Select(verdict => OfSubject(verdict, ofCases))] };
    }

    public static bool Explains(MetricVerdict count, double timeRatio) =>
        count.Ratio is { } ratio && Math.Log(ratio.Median) / Math.Log(timeRatio) >= ExplainingShare;

    /// <summary>
    /// Whether the time has roughly changed over a range of commits, and one step in it has not done most of that.
    /// </summary>
    /// <param name="whole">A count's verdict on the range.</param>
    /// <param name="step">The same count's verdict on the step.</param>
    public static bool LeavesTimeUnexplained(MetricVerdict? step, MetricVerdict whole) =>
        (step?.RoughTimes, whole.RoughTimes) is ({ } part, { } all)
        && RoughRule.DirectionOf(all.BaseMs, all.HeadMs) == whole.Verdict
        && Math.Log(part.HeadMs / part.BaseMs) / Math.Log(all.HeadMs / all.BaseMs) < ExplainingShare;

    private static MetricVerdict OfCase(MetricVerdict verdict, PairedComparison comparison)
    {
        if (verdict is not { Case: not null, IsChange: true })
        {
            return verdict;
        }

        foreach (var (count, time) in Counterparts)
        {
            if (verdict.Metric == count)
            {
                return OfCount(verdict, Beside(time), Beside(TotalTime.Key));
            }

            if (verdict.Metric == time && (Beside(count) ?? Beside(TotalWork.Key)) is { Ratio: not null } counted)
            {
                return OfTime(verdict, counted);
            }
        }

        return verdict;

        MetricVerdict? Beside(string metric) => comparison.Find(verdict.Subject, verdict.Case, metric);
    }

    private static MetricVerdict OfCount(MetricVerdict count, MetricVerdict? time, MetricVerdict? total)
    {
        if (count.Verdict == Verdict.Slower && (time?.Verdict == Verdict.Faster || total?.Verdict == Verdict.Faster))
        {
            return count with { Gated = false, Detail = "time confirms a gain, so the higher count fails nothing" };
        }

        return count.Verdict == Verdict.Faster && time?.Verdict == Verdict.Slower
            ? count.Withheld("the lower count is no gain, since time confirms a loss")
            : count;
    }

    private static MetricVerdict OfTime(MetricVerdict time, MetricVerdict count)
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

    /// <summary>The mean of a subject's counts claims nothing that time has taken from its cases.</summary>
    private static MetricVerdict OfSubject(MetricVerdict whole, PairedComparison comparison)
    {
        if (whole is not { Case: null, IsChange: true, Definition.IsCounted: true })
        {
            return whole;
        }

        var alike = comparison
            .Verdicts.Where(verdict => verdict.Case is not null && verdict.Verdict == whole.Verdict)
            .Where(verdict => (verdict.Subject, verdict.Metric) == (whole.Subject, whole.Metric))
            .ToList();
        return alike.Count == 0 ? whole.Withheld(null) : whole with { Gated = alike.Exists(verdict => verdict.Gated) };
    }
}
