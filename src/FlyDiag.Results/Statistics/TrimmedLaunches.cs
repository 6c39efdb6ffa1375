namespace FlyDiag.Results.Statistics;

/// <summary>
/// On a shared machine most pairs agree closely, and the rest are far off because its speed changed between their two
/// samples. A launch may have too few pairs to tell which are which, so a case's launches are trimmed together.
/// </summary>
internal static class TrimmedLaunches
{
    /// <summary>At each end.</summary>
    private const double Trimmed = 0.3;

    /// <summary>Beyond one for each launch. Fewer do not show how closely they agree.</summary>
    private const int LeastKept = 4;

    /// <summary>
    /// Yuen's trimmed mean of the pairs' distances from their launch's level, with each launch's part in it.
    /// </summary>
    /// <param name="shared">As for <see cref="LogRatio.Of"/>.</param>
    public static IReadOnlyList<LaunchRatio> Of(IReadOnlyList<LaunchRatio> launches, VariancePart shared)
    {
        var count = launches.Sum(launch => launch.Logs.Count);
        var cut = Math.Min((int)(count * Trimmed), (count - launches.Count - LeastKept) / 2);
        if (cut <= 0)
        {
            return launches;
        }

        var levels = LevelsOf(launches, shared);
        var distances = launches
            .Zip(levels, (launch, level) => launch.Logs.Select(log => log - level).ToList())
            .ToList();
        var kept = distances.SelectMany(launch => launch).Order().ToArray()[cut..^cut];
        var winsorized = distances.ConvertAll(launch => launch.ConvertAll(one => Math.Clamp(one, kept[0], kept[^1])));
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
    /// Each launch's own centre, drawn towards the common one as far as its pairs explain the difference. Trimming
    /// around the common one alone would cut away what launches really differ by.
    /// </summary>
    public static List<double> LevelsOf(IReadOnlyList<LaunchRatio> launches, VariancePart shared)
    {
        var common = LogRatio.Of(launches, shared).Mean;
        var between = Math.Max(shared.Variance, LaunchVariance.BeyondChance(launches));
        var ofPair = LaunchRatio.PairVariance(launches).Variance;
        return [.. launches.Select(one => double.Lerp(common, one.Log, between / (between + (ofPair / one.Pairs))))];
    }

    private static double DeviationOf(List<double> values)
    {
        var mean = values.Average();
        return Math.Sqrt(values.Sum(value => Math.Pow(value - mean, 2)) / Math.Max(1, values.Count - 1));
    }
}
