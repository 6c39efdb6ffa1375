using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <summary>
/// Decides from paired ratios by the sign test, for callers of the library. Its interval leaves out the variation
/// between launches, so the commands use <see cref="VerdictRule"/>.
/// </summary>
public static class Verdicts
{
    private const double FamilyErrorRate = 0.05;

    /// <summary>
    /// The confidence of one interval, so that all of them together err at most one time in twenty: Bonferroni over the
    /// comparisons, and a share of 1/(k(k+1)) for the k-th look at the data, which sums to 1 however often one looks.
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
        var verdict =
            pairs.Count < Medians.ValuesNeeded(confidence) ? Verdict.Unclear
            : IsRise(ratio.Median, ratio.Low, launches, threshold) ? Verdict.Slower
            : IsRise(1 / ratio.Median, 1 / ratio.High, [.. launches.Select(median => 1 / median)], threshold)
                ? Verdict.Faster
            : ratio.High <= 1 + threshold && ratio.Low >= 1 / (1 + threshold) ? Verdict.Same
            : Verdict.Unclear;
        return (verdict, ratio);
    }

    /// <summary>
    /// The median is past the threshold, and the interval past half of it. Two launches of one program differ by their
    /// memory layout, which no number of pairs averages out, so three launches in four must show the rise by
    /// themselves.
    /// </summary>
    private static bool IsRise(double median, double low, List<double> launches, double threshold)
    {
        var beyondDoubt = 1 + (threshold / 2);
        return median > 1 + threshold
            && low > beyondDoubt
            && launches.Count(launch => launch > beyondDoubt) * 4 >= launches.Count * 3;
    }
}
