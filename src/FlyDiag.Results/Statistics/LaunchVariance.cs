using Perfolizer.Mathematics.Distributions.ContinuousDistributions;

namespace FlyDiag.Results.Statistics;

/// <summary>
/// Estimates how much launches differ beyond what their pairs explain, by DerSimonian and Laird's method of moments.
/// </summary>
internal static class LaunchVariance
{
    /// <summary>
    /// The smallest spread between launches that is assumed. A few launches that agree better may do so by chance.
    /// </summary>
    private const double LeastSpread = 0.01;

    /// <summary>
    /// A case gets a variance of its own only if its launches scatter more than this quantile of the scatter that
    /// chance produces.
    /// </summary>
    private const double UnusualQuantile = 0.95;

    /// <summary>
    /// Returns the variance between launches that a subject's cases show together. The quiet cases show it best, and so
    /// weigh most.
    /// </summary>
    public static VariancePart Shared(IEnumerable<IReadOnlyList<LaunchRatio>> cases)
    {
        var scatters = cases.Where(launches => launches.Count > 1).Select(ScatterOf).ToList();
        if (scatters.Count == 0)
        {
            return new VariancePart(LeastSpread * LeastSpread, 1);
        }

        var scale = scatters.Sum(scatter => scatter.Scale);
        var variance = scatters.Sum(scatter => scatter.Q - scatter.Freedom) / scale;

        // One launch may move every case alike, so more cases bring no more degrees of freedom.
        var freedom = scatters.Sum(scatter => scatter.Freedom * scatter.Scale) / scale;
        return new VariancePart(Math.Max(variance, LeastSpread * LeastSpread), (int)Math.Round(freedom));
    }

    /// <summary>
    /// Returns the variance between the launches of one case, or 0 unless they clearly differ by more than chance.
    /// </summary>
    public static double BeyondChance(IReadOnlyList<LaunchRatio> launches)
    {
        if (launches.Count < 2)
        {
            return 0;
        }

        // Perfolizer has no chi-squared distribution; this is Wilson and Hilferty's approximation of its quantile.
        var (q, freedom, scale) = ScatterOf(launches);
        var spread = 2.0 / (9 * freedom);
        var chanceLimit =
            freedom
            * Math.Pow(1 - spread + (NormalDistribution.Standard.Quantile(UnusualQuantile) * Math.Sqrt(spread)), 3);
        return q > chanceLimit ? (q - freedom) / scale : 0;
    }

    /// <summary>
    /// Returns Cochran's Q, its degrees of freedom (which are its expected value by chance alone), and how much it
    /// grows for each unit of variance between launches.
    /// </summary>
    private static (double Q, int Freedom, double Scale) ScatterOf(IReadOnlyList<LaunchRatio> launches)
    {
        var pairVariance = LaunchRatio.PairVariance(launches).Variance;
        var weights = launches.Select(launch => launch.Pairs / pairVariance).ToList();
        var totalWeight = weights.Sum();
        var mean = launches.Zip(weights, (launch, weight) => weight * launch.Log).Sum() / totalWeight;
        var q = launches.Zip(weights, (launch, weight) => weight * Math.Pow(launch.Log - mean, 2)).Sum();
        return (q, launches.Count - 1, totalWeight - (weights.Sum(weight => weight * weight) / totalWeight));
    }
}
