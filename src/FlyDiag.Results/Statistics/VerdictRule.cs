using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <param name="Threshold">The smallest change that matters, as a fraction.</param>
/// <param name="Significance">The p-value below which one look at one ratio shows a change.</param>
internal sealed record VerdictRule(double Threshold, double Significance)
{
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

    public bool LeansSlower(Verdict verdict, Estimate ratio) =>
        verdict == Verdict.Unclear && ratio.Median > 1 + Threshold;
}
