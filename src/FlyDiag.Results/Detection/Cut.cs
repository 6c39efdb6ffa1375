using Perfolizer.Mathematics.Distributions.DiscreteDistributions;
using Perfolizer.Mathematics.SignificanceTesting.Base;
using Perfolizer.Mathematics.SignificanceTesting.MannWhitney;
using Perfolizer.Metrology;
using Pragmastat;

namespace FlyDiag.Results.Detection;

/// <summary>
/// A possible step at <c>index</c> in logarithms of times, between the cuts at <c>start</c> and <c>end</c>.
/// </summary>
internal sealed class Cut(double[] values, int start, int index, int end)
{
    /// <summary>Two slow values in a row are common on a shared machine.</summary>
    public const int ShortestLevel = 3;

    /// <summary>
    /// Values on each side that count. More would add little certainty, and mix slow drift into a step's size.
    /// </summary>
    private const int Window = 60;

    /// <summary>Smaller steps are real enough on a quiet machine, but nobody acts on them.</summary>
    private const double SmallestShift = 0.02;

    /// <summary>In standard deviations: noise alone then stays on its own side of the halfway line.</summary>
    private const double PlainShift = 6;

    /// <summary>
    /// A handful of values can agree by chance, so their noise is taken to be at least this over the root of their
    /// number.
    /// </summary>
    private const double ChanceCalm = 0.03;

    /// <summary>How rarely the longer side's own strays may line up like the shorter side.</summary>
    private const double StrayChance = 0.002;

    /// <summary>
    /// Of Student's t, which stands in for the noise: its tails are heavy enough that an outlier does not drag a cut
    /// along.
    /// </summary>
    private const double DegreesOfFreedom = 8;

    /// <summary>A median's standard error over a mean's, in normal noise.</summary>
    private const double MedianError = 1.25;

    private readonly double[] before = values[Math.Max(start, index - Window)..index];
    private readonly double[] after = values[index..Math.Min(end, index + Window)];

    /// <summary>A history's first level may be one shorter, because no later run can lengthen it.</summary>
    public static int EarliestAfter(int start) => start == 0 ? ShortestLevel - 1 : start + ShortestLevel;

    /// <summary>The Hodges-Lehmann estimate: the median difference over all pairs across the cut.</summary>
    public double Shift() => Toolkit.Shift(new Sample(after), new Sample(before));

    /// <summary>1 or more where the step holds.</summary>
    /// <param name="needed">The Mann-Whitney z-score that makes a step in independent noise.</param>
    /// <param name="wandering">See <see cref="Noise.Wandering"/>.</param>
    public double Strength(double needed, double wandering)
    {
        // The rank score stops growing once the sides are apart, so against wandering noise the step's size may speak
        // too.
        var (old, now, noise) = Levels();
        var bySize =
            Math.Abs(now - old) / (MedianError * noise * Math.Sqrt((1.0 / before.Length) + (1.0 / after.Length)));
        var byRank = Math.Abs(RankScore());
        var strength = Math.Min(byRank, Math.Max(byRank, bySize) / wandering) / needed;
        strength = strength < 1 && bySize / wandering > needed && IsPlain(old, now, noise) ? 1 : strength;
        return strength < 1 ? strength : Math.Min(strength, Math.Abs(Shift()) / SmallestShift);
    }

    /// <summary>
    /// Where the step between the two sides' levels lies: the median of its likelihood, which is nearer on average than
    /// the peak.
    /// </summary>
    public int BestIndex()
    {
        var (old, now, noise) = Levels();
        double LogDensity(double residual) =>
            -(DegreesOfFreedom + 1) / 2 * Math.Log(DegreesOfFreedom + (residual * residual / (noise * noise)));

        var first = Math.Max(EarliestAfter(start), index - Window);
        var logLikelihoods = new double[Math.Min(end - ShortestLevel, index + Window) - first + 1];
        for (var at = 1; at < logLikelihoods.Length; at++)
        {
            logLikelihoods[at] =
                logLikelihoods[at - 1]
                + LogDensity(values[first + at - 1] - old)
                - LogDensity(values[first + at - 1] - now);
        }

        var peak = logLikelihoods.Max();
        var likelihoods = Array.ConvertAll(logLikelihoods, logarithm => Math.Exp(logarithm - peak));
        var remaining = likelihoods.Sum() / 2;
        return first + Array.FindIndex(likelihoods, likelihood => (remaining -= likelihood) <= 0);
    }

    private double RankScore()
    {
        var test = MannWhitneyTest.Instance.PerformStrategy(
            new Sample(after),
            new Sample(before),
            AlternativeHypothesis.Greater,
            Threshold.Zero,
            MannWhitneyStrategy.NormalApprox
        );
        double pairs = before.Length * after.Length;
        return (test.Ux - (pairs / 2)) / Math.Sqrt(pairs * (before.Length + after.Length + 1) / 12);
    }

    /// <summary>
    /// Ranks ignore size, so with few values on a side no step is significant by them, not even a tenfold one.
    /// </summary>
    private bool IsPlain(double old, double now, double noise)
    {
        if (Math.Abs(now - old) < PlainShift * Math.Max(noise, ChanceCalm / Math.Sqrt(before.Length + after.Length)))
        {
            return false;
        }

        var (shorter, longer, own, other) =
            after.Length <= before.Length ? (after, before, now, old) : (before, after, old, now);
        bool IsAcross(double value) => Math.Abs(value - own) < Math.Abs(value - other);
        var (across, strayShare) = (shorter.Count(IsAcross), (double)longer.Count(IsAcross) / longer.Length);
        return across >= Math.Min(shorter.Length, ShortestLevel)
            && longer.Length * (1 - new BinomialDistribution(shorter.Length, strayShare).Cdf(across - 1))
                <= StrayChance;
    }

    private (double Old, double Now, double Noise) Levels()
    {
        var (old, now) = (Noise.Median(before), Noise.Median(after));
        return (
            old,
            now,
            Noise.OfResiduals([.. before.Select(value => value - old), .. after.Select(value => value - now)])
        );
    }
}
