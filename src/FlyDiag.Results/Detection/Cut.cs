using Perfolizer.Mathematics.Distributions.DiscreteDistributions;
using Perfolizer.Mathematics.SignificanceTesting.Base;
using Perfolizer.Mathematics.SignificanceTesting.MannWhitney;
using Perfolizer.Metrology;
using Pragmastat;

namespace FlyDiag.Results.Detection;

/// <summary>
/// A candidate step at <c>index</c> in a series of logarithms of times. The neighbouring cuts, or the ends of the
/// series, are at <c>start</c> and <c>end</c>.
/// </summary>
internal sealed class Cut(double[] values, int start, int index, int end)
{
    /// <summary>The fewest values that make a level. Two slow values in a row are common on a shared machine.</summary>
    public const int ShortestLevel = 3;

    /// <summary>
    /// The most values that are used on each side. More would add little certainty, and would mix slow drift into the
    /// step's size.
    /// </summary>
    private const int Window = 60;

    /// <summary>
    /// The smallest step that is reported, about 2%. Smaller steps are real on a quiet machine, but nobody acts on
    /// them.
    /// </summary>
    private const double SmallestShift = 0.02;

    /// <summary>
    /// The size of an obvious step, in standard deviations. At this size, noise alone does not carry a value past the
    /// midpoint between the two levels.
    /// </summary>
    private const double ObviousShift = 6;

    /// <summary>
    /// A handful of values can agree by chance, so their noise is taken to be at least this constant divided by the
    /// square root of their number.
    /// </summary>
    private const double NoiseFloor = 0.03;

    /// <summary>
    /// A step is obvious only if the outliers of the longer side have at most this chance of forming a run like the
    /// shorter side.
    /// </summary>
    private const double MaxOutlierChance = 0.002;

    /// <summary>
    /// The degrees of freedom of the Student's t distribution that models the noise. Its tails are heavy enough that an
    /// outlier does not shift a cut.
    /// </summary>
    private const double DegreesOfFreedom = 8;

    /// <summary>The standard error of a median divided by that of a mean, for normal noise.</summary>
    private const double MedianError = 1.25;

    private readonly double[] before = values[Math.Max(start, index - Window)..index];
    private readonly double[] after = values[index..Math.Min(end, index + Window)];

    /// <summary>
    /// Returns the first index at which a cut may follow <paramref name="start"/>. The first level of a series may be
    /// one value shorter than the others, because no later run can lengthen it.
    /// </summary>
    public static int EarliestAfter(int start) => start == 0 ? ShortestLevel - 1 : start + ShortestLevel;

    /// <summary>
    /// Returns the step's size as the Hodges-Lehmann estimate: the median difference over all pairs of one value from
    /// each side.
    /// </summary>
    public double Shift() => Toolkit.Shift(new Sample(after), new Sample(before));

    /// <summary>
    /// Rates the evidence for a step. A result of 1 or more means that the step is significant and large enough.
    /// </summary>
    /// <param name="requiredScore">The Mann-Whitney z-score that a step must reach in independent noise.</param>
    /// <param name="autocorrelationFactor">
    /// The factor by which autocorrelation raises that bar. See <see cref="Noise.AutocorrelationFactor"/>.
    /// </param>
    public double Strength(double requiredScore, double autocorrelationFactor)
    {
        // The rank score stops growing once the two sides do not overlap. So a score from the step's size may be used
        // instead to clear the higher bar that autocorrelated noise sets.
        var (oldLevel, newLevel, noise) = Levels();
        var bySize =
            Math.Abs(newLevel - oldLevel)
            / (MedianError * noise * Math.Sqrt((1.0 / before.Length) + (1.0 / after.Length)));
        var byRank = Math.Abs(RankScore());
        var strength = Math.Min(byRank, Math.Max(byRank, bySize) / autocorrelationFactor) / requiredScore;
        if (strength < 1 && bySize / autocorrelationFactor > requiredScore && IsObviousStep(oldLevel, newLevel, noise))
        {
            strength = 1;
        }

        return strength < 1 ? strength : Math.Min(strength, Math.Abs(Shift()) / SmallestShift);
    }

    /// <summary>
    /// Estimates the index at which the series moves from the old level to the new one. It returns the median of the
    /// likelihood over the indices, which on average is nearer to the truth than the likelihood's peak.
    /// </summary>
    public int BestIndex()
    {
        var (oldLevel, newLevel, noise) = Levels();
        double LogDensity(double residual) =>
            -(DegreesOfFreedom + 1) / 2 * Math.Log(DegreesOfFreedom + (residual * residual / (noise * noise)));

        var first = Math.Max(EarliestAfter(start), index - Window);
        var logLikelihoods = new double[Math.Min(end - ShortestLevel, index + Window) - first + 1];
        for (var at = 1; at < logLikelihoods.Length; at++)
        {
            logLikelihoods[at] =
                logLikelihoods[at - 1]
                + LogDensity(values[first + at - 1] - oldLevel)
                - LogDensity(values[first + at - 1] - newLevel);
        }

        var peak = logLikelihoods.Max();
        var likelihoods = Array.ConvertAll(logLikelihoods, logarithm => Math.Exp(logarithm - peak));
        var remaining = likelihoods.Sum() / 2;
        return first + Array.FindIndex(likelihoods, likelihood => (remaining -= likelihood) <= 0);
    }

    /// <summary>Returns the Mann-Whitney z-score of the two sides.</summary>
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
    /// Returns whether the step is so large and consistent that it needs no rank test. Ranks ignore size, so when a
    /// side has few values, even a tenfold step is not significant by ranks.
    /// </summary>
    private bool IsObviousStep(double oldLevel, double newLevel, double noise)
    {
        if (
            Math.Abs(newLevel - oldLevel)
            < ObviousShift * Math.Max(noise, NoiseFloor / Math.Sqrt(before.Length + after.Length))
        )
        {
            return false;
        }

        var (shorter, longer, shorterLevel, longerLevel) =
            after.Length <= before.Length ? (after, before, newLevel, oldLevel) : (before, after, oldLevel, newLevel);
        bool IsNearShorterLevel(double value) => Math.Abs(value - shorterLevel) < Math.Abs(value - longerLevel);
        var supporting = shorter.Count(IsNearShorterLevel);
        var outlierShare = (double)longer.Count(IsNearShorterLevel) / longer.Length;
        return supporting >= Math.Min(shorter.Length, ShortestLevel)
            && longer.Length * (1 - new BinomialDistribution(shorter.Length, outlierShare).Cdf(supporting - 1))
                <= MaxOutlierChance;
    }

    /// <summary>Returns the median of each side, and the noise around those medians.</summary>
    private (double OldLevel, double NewLevel, double Noise) Levels()
    {
        var (oldLevel, newLevel) = (Noise.Median(before), Noise.Median(after));
        return (
            oldLevel,
            newLevel,
            Noise.OfResiduals([.. before.Select(value => value - oldLevel), .. after.Select(value => value - newLevel)])
        );
    }
}
