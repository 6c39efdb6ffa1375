namespace FlyDiag.Results.Statistics;

/// <summary>
/// Trims the outlying pairs of a case. On a shared machine most pairs agree closely, and the rest are far off because
/// the machine's speed changed between their two samples. A launch may have too few pairs to tell which are which, so a
/// case's launches are trimmed together.
/// </summary>
internal static class TrimmedLaunches
{
    /// <summary>The share of the pairs that is trimmed at each end.</summary>
    private const double TrimmedShare = 0.3;

    /// <summary>
    /// The fewest pairs that are kept, in addition to one for each launch. Fewer would not show how closely the pairs
    /// agree.
    /// </summary>
    private const int LeastKept = 4;

    /// <summary>
    /// Returns each launch's ratio after trimming. It takes Yuen's trimmed mean of the pairs' distances from their
    /// launch's level, and credits each launch with its own part of that mean.
    /// </summary>
    /// <param name="shared">The variance between launches that all of the subject's cases show together.</param>
    public static IReadOnlyList<LaunchRatio> Of(IReadOnlyList<LaunchRatio> launches, VariancePart shared)
    {
        var count = launches.Sum(launch => launch.Logs.Count);
        var cut = Math.Min((int)(count * TrimmedShare), (count - launches.Count - LeastKept) / 2);
        if (cut <= 0)
        {
            return launches;
        }

        var levels = LevelsOf(launches, shared);
        var distances = launches
            .Zip(levels, (launch, level) => launch.Logs.Select(log => log - level).ToList())
            .ToList();
        var kept = distances.SelectMany(launch => launch).Order().ToArray()[cut..^cut];
        var winsorized = distances.ConvertAll(launch =>
            launch.ConvertAll(distance => Math.Clamp(distance, kept[0], kept[^1]))
        );
        var (trimmedMean, winsorizedMean) = (kept.Average(), winsorized.SelectMany(launch => launch).Average());
        var keptShare = (kept.Length - 1.0) / (count - 1);
        return
        [
            .. winsorized.Zip(levels, (launch, level) =>
                new LaunchRatio(
                    level + trimmedMean + ((launch.Average() - winsorizedMean) / keptShare),
                    launch.Count,
                    DeviationOf(launch) / keptShare
                )
                {
                    KeptShare = keptShare,
                }
            ),
        ];
    }

    /// <summary>
    /// Returns each launch's level: its own centre, moved towards the common centre as far as the pairs' scatter
    /// explains the difference. Trimming around the common centre alone would cut away real differences between
    /// launches.
    /// </summary>
    public static List<double> LevelsOf(IReadOnlyList<LaunchRatio> launches, VariancePart shared)
    {
        var common = LogRatio.Of(launches, shared).Mean;
        var between = Math.Max(shared.Variance, LaunchVariance.BeyondChance(launches));
        var pairVariance = LaunchRatio.PairVariance(launches).Variance;
        return
        [
            .. launches.Select(launch =>
                double.Lerp(common, launch.Log, between / (between + (pairVariance / launch.Pairs)))
            ),
        ];
    }

    private static double DeviationOf(List<double> values)
    {
        var mean = values.Average();
        return Math.Sqrt(values.Sum(value => Math.Pow(value - mean, 2)) / Math.Max(1, values.Count - 1));
    }
}
