using Perfolizer.Mathematics.Distributions.ContinuousDistributions;

namespace FlyDiag.Results.Statistics;

/// <summary>
/// How much launches differ beyond what their pairs explain, by DerSimonian and Laird's method of moments.
/// </summary>
internal static class LaunchVariance
{
    /// <summary>A few launches that agree better than this may do so by chance.</summary>
    private const double LeastSpread = 0.01;

    /// <summary>
    /// A noisy case's launches must scatter more than chance makes them this often to count as its own trait.
    /// </summary>
    private const double Unusual = 0.95;

    /// <summary>The quiet cases show it best, and so count most.</summary>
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

    /// <summary>Of one case; 0 unless its launches clearly differ.</summary>
    public static double BeyondChance(IReadOnlyList<LaunchRatio> launches)
    {
        if (launches.Count < 2)
        {
            return 0;
        }

        // Perfolizer has no chi-squared distribution; this is Wilson and Hilferty's approximation of its quantile.
        var (q, freedom, scale) = ScatterOf(launches);
        var spread = 2.0 / (9 * freedom);
        var byChance =
            freedom * Math.Pow(1 - spread + (NormalDistribution.Standard.Quantile(Unusual) * Math.Sqrt(spread)), 3);
        return q > byChance ? (q - freedom) / scale : 0;
    }

    /// <summary>
    /// Cochran's Q, what chance makes it, and how much it grows for each unit of variance between launches.
    /// </summary>
    private static (double Q, int Freedom, double Scale) ScatterOf(IReadOnlyList<LaunchRatio> launches)
    {
        var pairVariance = LaunchRatio.PairVariance(launches).Variance;
        var weights = launches.Select(launch => launch.Pairs / pairVariance).ToList();
        var sum = weights.Sum();
        var mean = launches.Zip(weights, (launch, weight) => weight * launch.Log).Sum() / sum;
        var q = launches.Zip(weights, (launch, weight) => weight * Math.Pow(launch.Log - mean, 2)).Sum();
        return (q, launches.Count - 1, sum - (weights.Sum(weight => weight * weight) / sum));
    }
}
