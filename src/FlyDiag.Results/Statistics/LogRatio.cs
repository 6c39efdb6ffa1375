using System.Collections.Concurrent;
using FlyDiag.Results.Model;
using Perfolizer.Mathematics.Distributions.ContinuousDistributions;

namespace FlyDiag.Results.Statistics;

/// <summary>A part of an estimate's variance, and how many degrees of freedom it was estimated with.</summary>
internal readonly record struct VariancePart(double Variance, int DegreesOfFreedom);

/// <summary>
/// The logarithm of a ratio of two programs. Its error has two parts: the pairs scatter, and so do whole launches, by
/// their memory layout for one, which no number of pairs averages out.
/// </summary>
/// <param name="Launches">For a mean of cases, the fewest that any of them has.</param>
internal sealed record LogRatio(double Mean, int Launches, int Pairs, VariancePart OfPairs, VariancePart OfLaunches)
{
    /// <summary>The spread of a launch's ratio where there is only one. Far above the usual.</summary>
    private const double LoneLaunchSpread = 0.12;

    // What is expected before measuring, on the noisy side, and the degrees of freedom that this is worth.
    private const double PriorLaunchSpread = 0.05;
    private const double PriorPairSpread = 0.15;
    private const int PriorFreedom = 6;

    /// <summary>
    /// Of one bound. A bound of a 90% interval may claim 5%; the rest is for the chance that an earlier look has ended
    /// the measuring.
    /// </summary>
    private const double BoundRisk = 0.025;

    /// <summary>
    /// Of a bound that may end the measuring before the budget does. It is looked at after every launch, so it is far
    /// stricter, as in Haybittle and Peto's rule.
    /// </summary>
    private const double StoppingRisk = 0.003;

    private static readonly ConcurrentDictionary<(int, double), double> Quantiles = [];

    /// <summary>How far off the logarithm may be for want of pairs alone.</summary>
    public double MarginOfPairs => MarginOf(OfPairs, 0.05);

    /// <summary>The ratio with its 90% interval.</summary>
    public Estimate ToEstimate()
    {
        var margin = Launches < 2 ? MarginOfLoneLaunch() : Margin(BoundRisk);
        return new Estimate(Math.Exp(Mean), Math.Exp(Mean - margin), Math.Exp(Mean + margin));
    }

    /// <summary>
    /// Whether it is so surely within a threshold, given as a fraction, that no more pairs are needed.
    /// </summary>
    public bool IsSettledWithin(double threshold) =>
        Launches >= 2 && Math.Abs(Mean) + Margin(StoppingRisk) <= Math.Log(1 + threshold);

    /// <summary>Whether equal programs differ this much, in this direction, with less than the given chance.</summary>
    public bool IsSignificant(double risk) => Launches >= 2 && Math.Abs(Mean) > ModeratedMargin(risk);

    /// <summary>A random-effects mean: each launch counts by its pairs, as far as the launches agree.</summary>
    /// <param name="shared">The variance between launches that all of the subject's cases show together.</param>
    public static LogRatio Of(IReadOnlyList<LaunchRatio> launches, VariancePart shared)
    {
        var pairs = LaunchRatio.PairVariance(launches);
        var own = LaunchVariance.BeyondChance(launches);
        var between = own > shared.Variance ? new VariancePart(own, launches.Count - 1) : shared;

        var precisions = launches.Select(launch => 1 / (between.Variance + (pairs.Variance / launch.Pairs))).ToList();
        var sum = precisions.Sum();
        var weighted = launches
            .Zip(precisions, (launch, precision) => (Launch: launch, Weight: precision / sum))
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
    /// The geometric mean of several cases. A launch may move all of them alike, so that part does not shrink.
    /// </summary>
    public static LogRatio MeanOf(IReadOnlyList<LogRatio> cases)
    {
        var ofPairs = Sum([.. cases.Select(one => one.OfPairs)]);
        var ofLaunches = Math.Pow(cases.Average(one => Math.Sqrt(one.OfLaunches.Variance)), 2);
        return new LogRatio(
            cases.Average(one => one.Mean),
            cases.Min(one => one.Launches),
            cases.Sum(one => one.Pairs),
            ofPairs with
            {
                Variance = ofPairs.Variance / (cases.Count * cases.Count),
            },
            new VariancePart(ofLaunches, cases.Min(one => one.OfLaunches.DegreesOfFreedom))
        );
    }

    private double Margin(double risk) => Math.Min(MarginOf(Sum([OfPairs, OfLaunches]), risk), ModeratedMargin(risk));

    /// <summary>
    /// Far in the tail a sum's degrees of freedom flatter it, so each part has its own, as in Banerjee's bound.
    /// </summary>
    private double ModeratedMargin(double risk) =>
        double.Hypot(
            ModeratedMarginOf(OfPairs, PriorPairSpread * PriorPairSpread / Pairs, risk),
            ModeratedMarginOf(OfLaunches, PriorLaunchSpread * PriorLaunchSpread / Launches, risk)
        );

    /// <summary>With Welch and Satterthwaite's degrees of freedom.</summary>
    private static VariancePart Sum(VariancePart[] parts)
    {
        var variance = parts.Sum(part => part.Variance);
        var freedom = variance * variance / parts.Sum(part => part.Variance * part.Variance / part.DegreesOfFreedom);
        return new VariancePart(variance, (int)Math.Round(freedom));
    }

    /// <summary>
    /// Far in the tail, Student's t of a few values is so wide that no size of change would pass. Smyth's moderated t
    /// joins their variance with a prior one; here that may raise it, but never lower it.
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
