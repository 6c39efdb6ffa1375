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

    public (Verdict Verdict, Estimate Ratio) Decide(LogRatio evidence)
    {
        var ratio = evidence.ToEstimate();
        var (limit, halfway) = (1 + Threshold, 1 + (Threshold / 2));
        var verdict =
            evidence.Launches < 2 ? Verdict.Unclear
            : ratio.High <= limit && ratio.Low >= 1 / limit ? Verdict.Same
            : ratio.Median > limit && ratio.Low > halfway && IsSignificant() ? Verdict.Slower
            : ratio.Median < 1 / limit && ratio.High < 1 / halfway && IsSignificant() ? Verdict.Faster
            : Verdict.Unclear;
        return (verdict, ratio);

        bool IsSignificant() => evidence.IsSignificant(Significance);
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

    /// <summary>Of two ratios that were measured apart.</summary>
    public static Estimate Quotient(Estimate above, Estimate below)
    {
        var margin = Math.Exp(double.Hypot(Math.Log(above.High / above.Low), Math.Log(below.High / below.Low)) / 2);
        var median = above.Median / below.Median;
        return new Estimate(median, median / margin, median * margin);
    }
}
