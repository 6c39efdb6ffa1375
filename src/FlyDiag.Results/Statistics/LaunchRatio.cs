using Perfolizer.Mathematics.ScaleEstimators;

namespace FlyDiag.Results.Statistics;

/// <summary>The ratio of head to base that the pairs of one launch show, as a logarithm.</summary>
/// <param name="Log">The centre of the pairs' logarithms.</param>
/// <param name="Spread">The standard deviation of one pair's logarithm.</param>
internal sealed record LaunchRatio(double Log, int Pairs = 1, double Spread = 0)
{
    /// <summary>
    /// The smallest spread that is assumed. Values that agree better do so only because their clock or counter rounds.
    /// </summary>
    private const double LeastSpread = 0.001;

    /// <summary>Beyond this many degrees of freedom, Student's t hardly changes.</summary>
    private const int ManyDegrees = 100;

    /// <summary>
    /// The logarithm of each pair's ratio. The list is empty in a ratio that results from pooling the launches.
    /// </summary>
    public IReadOnlyList<double> Logs { get; private init; } = [];

    /// <summary>
    /// The share of the launch's pairs that is left after trimming. The trimmed pairs add no degrees of freedom.
    /// </summary>
    public double KeptShare { get; init; } = 1;

    /// <summary>
    /// Summarizes the pairs' ratios by the Hodges-Lehmann centre of their logarithms, which has a smaller error on
    /// recorded pairs than the mean has.
    /// </summary>
    public static LaunchRatio Of(IEnumerable<double> ratios)
    {
        var logs = new Pragmastat.Sample([.. ratios.Select(ratio => Math.Log(ratio))]);
        var isConstant = logs.Values.All(log => log == logs.Values[0]);
        double centre = isConstant ? logs.Values[0] : Pragmastat.Toolkit.Center(logs);
        var spread = isConstant ? 0 : ShamosEstimator.Instance.Scale(logs);
        return new LaunchRatio(centre, logs.Size, spread) { Logs = logs.Values };
    }

    /// <summary>
    /// Returns the variance of one pair's logarithm. It is pooled over the launches, since a launch may have as few as
    /// two pairs.
    /// </summary>
    public static VariancePart PairVariance(IReadOnlyList<LaunchRatio> launches)
    {
        var freedom = launches.Sum(launch => launch.Pairs - 1);
        if (freedom == 0)
        {
            // With one reading in each launch, all the scatter is between launches, and nothing is estimated here.
            return new VariancePart(LeastSpread * LeastSpread, ManyDegrees);
        }

        var squares = launches.Sum(launch => (launch.Pairs - 1) * launch.Spread * launch.Spread);
        var keptFreedom = (int)Math.Round(launches.Sum(launch => (launch.Pairs - 1) * launch.KeptShare));
        return new VariancePart(
            Math.Max(squares / freedom, LeastSpread * LeastSpread),
            Math.Min(keptFreedom, ManyDegrees)
        );
    }
}
