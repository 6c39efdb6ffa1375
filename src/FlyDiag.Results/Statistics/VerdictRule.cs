using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <summary>
/// Decides the verdict on a ratio of paired readings, by the rule in docs/verdicts.md. It also has the arithmetic of
/// leans and of ratios with intervals.
/// </summary>
/// <param name="Threshold">The smallest change that matters, as a fraction.</param>
/// <param name="Significance">The p-value below which one look at one ratio shows a change.</param>
internal sealed record VerdictRule(double Threshold, double Significance)
{
    /// <summary>The <see cref="CertaintyOf"/> at which the direction is right about four times in five.</summary>
    public const double SomeLean = 0.5;

    /// <summary>The certainty at which the whole interval is on one side of 1.</summary>
    public const double ClearLean = 1;

    /// <summary>
    /// A ratio that is obviously a change. Equal programs whose launches vary by a quarter differ this much in three
    /// launches running only once in 1,000 comparisons.
    /// </summary>
    private const double ObviousRatio = 1.4;

    private const int ObviousLaunches = 3;

    /// <param name="launches">
    /// The ratio in each launch, for a metric that has only one reading in each, and otherwise null. So few readings
    /// are never significant, but they prove a change if every one of them is far past the threshold.
    /// </param>
    public (Verdict Verdict, Estimate Ratio) Decide(LogRatio evidence, IReadOnlyList<double>? launches = null)
    {
        var ratio = evidence.ToEstimate();
        if (evidence.Launches < 2)
        {
            return (Verdict.Unclear, ratio);
        }

        if (ratio.High <= 1 + Threshold && ratio.Low >= 1 / (1 + Threshold))
        {
            return (Verdict.Same, ratio);
        }

        var sign = Math.Sign(evidence.Mean);
        var isPastThreshold =
            IsBeyond(ratio.Median, 1 + Threshold) && IsBeyond(sign > 0 ? ratio.Low : ratio.High, 1 + (Threshold / 2));
        var isObvious =
            launches?.Count >= ObviousLaunches
            && launches.All(launch => IsBeyond(launch, Math.Max(ObviousRatio, 1 + Threshold)));
        if (!isPastThreshold || !(isObvious || evidence.IsSignificant(Significance)))
        {
            return (Verdict.Unclear, ratio);
        }

        return (sign > 0 ? Verdict.Slower : Verdict.Faster, ratio);

        bool IsBeyond(double value, double limit) => sign * Math.Log(value) > Math.Log(limit);
    }

    /// <summary>
    /// Returns the direction in which a ratio is past the threshold with at least this certainty, or null if there is
    /// none.
    /// </summary>
    public static Verdict? LeanOf(Estimate ratio, double threshold, double certainty)
    {
        var isWithinThreshold = Math.Abs(Math.Log(ratio.Median)) <= Math.Log(1 + threshold);
        if (isWithinThreshold || Math.Abs(CertaintyOf(ratio)) < certainty)
        {
            return null;
        }

        return ratio.Median > 1 ? Verdict.Slower : Verdict.Faster;
    }

    /// <summary>
    /// Returns how far a ratio is above 1, in half-widths of its interval. The result is negative below 1.
    /// </summary>
    public static double CertaintyOf(Estimate ratio) =>
        ratio.Median == 1 ? 0 : 2 * Math.Log(ratio.Median) / Math.Log(ratio.High / ratio.Low);

    /// <summary>Multiplies two ratios that were measured independently, and combines their intervals.</summary>
    public static Estimate Product(Estimate first, Estimate second) =>
        Quotient(first, new Estimate(1 / second.Median, 1 / second.High, 1 / second.Low));

    /// <summary>Divides two ratios that were measured independently, and combines their intervals.</summary>
    public static Estimate Quotient(Estimate above, Estimate below)
    {
        var margin = Math.Exp(double.Hypot(Math.Log(above.High / above.Low), Math.Log(below.High / below.Low)) / 2);
        var median = above.Median / below.Median;
        return new Estimate(median, median / margin, median * margin);
    }
}
