using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <summary>
/// Decides a verdict from paired ratios by the sign test, for callers of the library. Its interval leaves out the
/// variation between launches, so the commands use <see cref="VerdictRule"/> instead.
/// </summary>
public static class Verdicts
{
    private const double FamilyErrorRate = 0.05;

    /// <summary>
    /// Returns the confidence that each interval needs, so that the chance of any error among all of them is at most
    /// 5%. That chance is divided among the comparisons by Bonferroni's bound. The k-th look at the data gets a share
    /// of 1/(k(k+1)), and these shares never add up to more than 1.
    /// </summary>
    public static double Confidence(int comparisons, int look) =>
        1 - (FamilyErrorRate / comparisons / (look * (look + 1.0)));

    public static (Verdict Verdict, Estimate Ratio) Decide(
        IReadOnlyList<(int Launch, double Ratio)> pairs,
        double threshold,
        double confidence
    )
    {
        var ratio = Medians.Estimate(pairs.Select(pair => pair.Ratio), confidence);
        var launches = pairs.GroupBy(pair => pair.Launch, pair => pair.Ratio).Select(Medians.Of).ToList();
        if (pairs.Count < Medians.ValuesNeeded(confidence))
        {
            return (Verdict.Unclear, ratio);
        }

        if (IsRise(ratio.Median, ratio.Low, launches, threshold))
        {
            return (Verdict.Slower, ratio);
        }

        if (IsRise(1 / ratio.Median, 1 / ratio.High, [.. launches.Select(median => 1 / median)], threshold))
        {
            return (Verdict.Faster, ratio);
        }

        var isWithinThreshold = ratio.High <= 1 + threshold && ratio.Low >= 1 / (1 + threshold);
        return (isWithinThreshold ? Verdict.Same : Verdict.Unclear, ratio);
    }

    /// <summary>
    /// Returns whether the median is past the threshold, and the whole interval is past half of it. Two launches of one
    /// program differ in their memory layout, which no number of pairs averages out, so three launches in four must
    /// also show the rise by themselves.
    /// </summary>
    private static bool IsRise(double median, double low, List<double> launches, double threshold)
    {
        var halfThresholdRatio = 1 + (threshold / 2);
        return median > 1 + threshold
            && low > halfThresholdRatio
            && launches.Count(launch => launch > halfThresholdRatio) * 4 >= launches.Count * 3;
    }
}
