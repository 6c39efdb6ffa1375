using Perfolizer.Mathematics.ScaleEstimators;

namespace FlyDiag.Results.Statistics;

/// <summary>What one launch says of a ratio.</summary>
/// <param name="Log">The centre of the pairs' logarithms.</param>
/// <param name="Spread">The standard deviation of one pair's logarithm.</param>
internal sealed record LaunchRatio(double Log, int Pairs = 1, double Spread = 0)
{
    /// <summary>Values that agree better than this do so by the rounding of their clock or counter.</summary>
    private const double LeastSpread = 0.001;

    /// <summary>Past this, Student's t hardly changes.</summary>
    private const int ManyDegrees = 100;

    /// <summary>Of each pair; empty once they are pooled.</summary>
    public IReadOnlyList<double> Logs { get; private init; } = [];

    /// <summary>Of its pairs, after trimming. The rest give no degrees of freedom.</summary>
    public double KeptShare { get; init; } = 1;

    /// <summary>By Hodges and Lehmann's centre, which errs less on recorded pairs than the mean does.</summary>
    public static LaunchRatio Of(IEnumerable<double> ratios)
    {
        var logs = new Pragmastat.Sample([.. ratios.Select(ratio => Math.Log(ratio))]);
        var isConstant = logs.Values.All(log => log == logs.Values[0]);
        double centre = isConstant ? logs.Values[0] : Pragmastat.Toolkit.Center(logs);
        var spread = isConstant ? 0 : ShamosEstimator.Instance.Scale(logs);
        return new LaunchRatio(centre, logs.Size, spread) { Logs = logs.Values };
    }

    /// <summary>Pooled, since a launch may have as few as two pairs.</summary>
    public static VariancePart PairVariance(IReadOnlyList<LaunchRatio> launches)
    {
        var freedom = launches.Sum(launch => launch.Pairs - 1);
        if (freedom == 0)
        {
            // With one reading in each launch, all the scatter is between launches, and nothing is estimated here.
            return new VariancePart(LeastSpread * LeastSpread, ManyDegrees);
        }

        var squares = launches.Sum(launch => (launch.Pairs - 1) * launch.Spread * launch.Spread);
        var kept = (int)Math.Round(launches.Sum(launch => (launch.Pairs - 1) * launch.KeptShare));
        return new VariancePart(Math.Max(squares / freedom, LeastSpread * LeastSpread), Math.Min(kept, ManyDegrees));
    }
}
