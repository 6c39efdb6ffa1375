using System.Collections.Concurrent;
using FlyDiag.Results.Model;
using Perfolizer.Mathematics.Distributions.ContinuousDistributions;

namespace FlyDiag.Results.Statistics;

/// <summary>A part of an estimate's variance, and how many degrees of freedom it was estimated with.</summary>
internal readonly record struct VariancePart(double Variance, int DegreesOfFreedom);

/// <summary>
/// The estimated logarithm of the ratio of two programs. Its error has two parts. The pairs scatter, and whole launches
/// differ too, for example in their memory layout, which no number of pairs averages out.
/// </summary>
/// <param name="Launches">The number of launches. For a mean of cases, it is the fewest that any of them has.</param>
internal sealed record LogRatio(double Mean, int Launches, int Pairs, VariancePart OfPairs, VariancePart OfLaunches)
{
    /// <summary>
    /// The spread that is assumed for a launch's ratio if there is only one launch. It is far above the usual spread.
    /// </summary>
    private const double LoneLaunchSpread = 0.12;

    // The prior of the moderated t: the spreads that are assumed before measuring, chosen on the noisy side, and the
    // degrees of freedom that this assumption is worth.
    private const double PriorLaunchSpread = 0.05;
    private const double PriorPairSpread = 0.15;
    private const int PriorFreedom = 6;

    /// <summary>
    /// The chance that one bound of the reported interval is wrong. A bound of a 90% interval may have 5%; the other
    /// half allows for the chance that an earlier look at the pairs has ended the measuring.
    /// </summary>
    private const double BoundRisk = 0.025;

    /// <summary>
    /// The chance of error for a bound that may end the measuring before the budget does. That bound is checked after
    /// every launch, so it is far stricter, as in Haybittle and Peto's rule.
    /// </summary>
    private const double StoppingRisk = 0.003;

    private static readonly ConcurrentDictionary<(int, double), double> Quantiles = [];

    /// <summary>The margin of error of the logarithm that is due to the pairs' scatter alone.</summary>
    public double MarginOfPairs => MarginOf(OfPairs, 0.05);

    /// <summary>Returns the ratio with its 90% interval.</summary>
    public Estimate ToEstimate()
    {
        var margin = Launches < 2 ? MarginOfLoneLaunch() : Margin(BoundRisk);
        return new Estimate(Math.Exp(Mean), Math.Exp(Mean - margin), Math.Exp(Mean + margin));
    }

    /// <summary>
    /// Returns whether the ratio is so surely within a threshold, given as a fraction, that no more pairs are needed.
    /// </summary>
    public bool IsSettledWithin(double threshold) =>
        Launches >= 2 && Math.Abs(Mean) + Margin(StoppingRisk) <= Math.Log(1 + threshold);

    /// <summary>
    /// Returns whether equal programs would differ this much, in this direction, with less than the given chance.
    /// </summary>
    public bool IsSignificant(double risk) => Launches >= 2 && Math.Abs(Mean) > ModeratedMargin(risk);

    /// <summary>
    /// Combines the launches of one case by a random-effects mean. The better the launches agree, the more the weight
    /// of each depends on its number of pairs.
    /// </summary>
    /// <param name="shared">The variance between launches that all of the subject's cases show together.</param>
    public static LogRatio Of(IReadOnlyList<LaunchRatio> launches, VariancePart shared)
    {
        var pairs = LaunchRatio.PairVariance(launches);
        var ownVariance = LaunchVariance.BeyondChance(launches);
        var between = ownVariance > shared.Variance ? new VariancePart(ownVariance, launches.Count - 1) : shared;

        var precisions = launches.Select(launch => 1 / (between.Variance + (pairs.Variance / launch.Pairs))).ToList();
        var totalPrecision = precisions.Sum();
        var weighted = launches
            .Zip(precisions, (launch, precision) => (Launch: launch, Weight: precision / totalPrecision))
            .ToList();
        return new LogRatio(
            weighted.Sum(entry => entry.Weight * entry.Launch.Log),
            launches.Count,
            launches.Sum(launch => launch.Pairs),
            pairs with
            {
                Variance = weighted.Sum(entry => entry.Weight * entry.Weight * pairs.Variance / entry.Launch.Pairs),
            },
            between with
            {
                Variance = weighted.Sum(entry => entry.Weight * entry.Weight * between.Variance),
            }
        );
    }

    /// <summary>
    /// Returns the geometric mean of several cases. A launch may move all of them alike, so the variance between
    /// launches does not shrink with more cases.
    /// </summary>
    public static LogRatio MeanOf(IReadOnlyList<LogRatio> cases)
    {
        var ofPairs = Sum([.. cases.Select(ratio => ratio.OfPairs)]);
        var ofLaunches = Math.Pow(cases.Average(ratio => Math.Sqrt(ratio.OfLaunches.Variance)), 2);
        return new LogRatio(
            cases.Average(ratio => ratio.Mean),
            cases.Min(ratio => ratio.Launches),
            cases.Sum(ratio => ratio.Pairs),
            ofPairs with
            {
                Variance = ofPairs.Variance / (cases.Count * cases.Count),
            },
            new VariancePart(ofLaunches, cases.Min(ratio => ratio.OfLaunches.DegreesOfFreedom))
        );
    }

    private double Margin(double risk) => Math.Min(MarginOf(Sum([OfPairs, OfLaunches]), risk), ModeratedMargin(risk));

    /// <summary>
    /// Returns the margin by the moderated t. Far in the tail, the degrees of freedom of a sum of variances are too
    /// optimistic, so each part uses its own, as in Banerjee's bound.
    /// </summary>
    private double ModeratedMargin(double risk) =>
        double.Hypot(
            ModeratedMarginOf(OfPairs, PriorPairSpread * PriorPairSpread / Pairs, risk),
            ModeratedMarginOf(OfLaunches, PriorLaunchSpread * PriorLaunchSpread / Launches, risk)
        );

    /// <summary>Adds variances, with Welch and Satterthwaite's degrees of freedom.</summary>
    private static VariancePart Sum(VariancePart[] parts)
    {
        var variance = parts.Sum(part => part.Variance);
        var freedom = variance * variance / parts.Sum(part => part.Variance * part.Variance / part.DegreesOfFreedom);
        return new VariancePart(variance, (int)Math.Round(freedom));
    }

    /// <summary>
    /// Far in the tail, Student's t of a few values is so wide that no size of change would pass. Smyth's moderated t
    /// combines their variance with a prior variance. Here the prior may raise the variance, but never lower it.
    /// </summary>
    private static double ModeratedMarginOf(VariancePart part, double prior, double risk)
    {
        var freedom = part.DegreesOfFreedom + PriorFreedom;
        var variance = ((part.Variance * part.DegreesOfFreedom) + (prior * PriorFreedom)) / freedom;
        return Math.Min(
            MarginOf(part, risk),
            MarginOf(new VariancePart(Math.Max(variance, part.Variance), freedom), risk)
        );
    }

    private double MarginOfLoneLaunch() =>
        double.Hypot(
            MarginOf(OfPairs, BoundRisk),
            NormalDistribution.Standard.Quantile(1 - BoundRisk) * LoneLaunchSpread
        );

    private static double MarginOf(VariancePart part, double risk) =>
        Math.Sqrt(part.Variance)
        * Quantiles.GetOrAdd((Math.Max(1, part.DegreesOfFreedom), risk), key =>
            new StudentDistribution(key.Item1).Quantile(1 - key.Item2)
        );
}
