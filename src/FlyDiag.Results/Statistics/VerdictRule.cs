using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <param name="Threshold">The smallest change that matters, as a fraction.</param>
/// <param name="Significance">The p-value below which one look at one ratio shows a change.</param>
internal sealed record VerdictRule(double Threshold, double Significance)
{
    /// <summary>Of <see cref="CertaintyOf"/>: about four chances in five that the direction is right.</summary>
    public const double SomeLean = 0.5;

    /// <summary>The whole interval is on one side.</summary>
    public const double ClearLean = 1;

    /// <summary>Equal programs whose launches vary by a quarter differ this much three times running once in 1,000.</summary>
    private const double PlainRatio = 1.4;

    private const int PlainLaunches = 3;

    /// <param name="launches">
    /// They are the ratios of a metric that has one reading in each launch. So few readings are never significant, but
    /// they prove a change if every one of them is plainly past the threshold.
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
        var isPast =
            IsBeyond(ratio.Median, 1 + Threshold) && IsBeyond(sign > 0 ? ratio.Low : ratio.High, 1 + (Threshold / 2));
        var isPlain =
            launches?.Count >= PlainLaunches
            && launches.All(launch => IsBeyond(launch, Math.Max(PlainRatio, 1 + Threshold)));
        if (!isPast || !(isPlain || evidence.IsSignificant(Significance)))
        {
            return (Verdict.Unclear, ratio);
        }

        return (sign > 0 ? Verdict.Slower : Verdict.Faster, ratio);

        bool IsBeyond(double value, double limit) => sign * Math.Log(value) > Math.Log(limit);
    }

    /// <summary>
    /// The side on which a ratio is past the threshold, with at least this certainty; null for neither.
    /// </summary>
    public static Verdict? LeanOf(Estimate ratio, double threshold, double certainty) =>
        Math.Abs(Math.Log(ratio.Median)) <= Math.Log(1 + threshold) || Math.Abs(CertaintyOf(ratio)) < certainty ? null
        : ratio.Median > 1 ? Verdict.Slower
        : Verdict.Faster;

    /// <summary>How far a ratio is above 1, in half-widths of its interval.</summary>
    public static double CertaintyOf(Estimate ratio) =>
        ratio.Median == 1 ? 0 : 2 * Math.Log(ratio.Median) / Math.Log(ratio.High / ratio.Low);

    /// <inheritdoc cref="Quotient"/>
    public static Estimate Product(Estimate first, Estimate second) =>
        Quotient(first, new Estimate(1 / second.Median, 1 / second.High, 1 / second.Low));

    /// <summary>Of two ratios that were measured apart.</summary>
    public static Estimate Quotient(Estimate above, Estimate below)
    {
        var margin = Math.Exp(double.Hypot(Math.Log(above.High / above.Low), Math.Log(below.High / below.Low)) / 2);
        var median = above.Median / below.Median;
        return new Estimate(median, median / margin, median * margin);
    }
}
