namespace FlyDiag.Results.Statistics;

/// <summary>
/// The ratio of the slowest passes. A stall puts its pair far above the others. The machine's noise puts as many pairs
/// far below as above, and so do stalls that both sides share, so what is left of their sum is the head's own.
/// </summary>
internal static class FarOffPairs
{
    /// <summary>The sum is shared among the passes that stall, but among no fewer than this part of all.</summary>
    public const double LeastShare = 0.1;

    /// <summary>Nearer pairs add more noise than news.</summary>
    private static readonly double FarOff = Math.Log(1.2);

    /// <summary>
    /// One doubled pass counts as seen, or a few pairs without a stall would seem to rule stalls out.
    /// </summary>
    private static readonly double UnseenStall = Math.Log(2);

    /// <param name="shared">As for <see cref="LogRatio.Of"/>.</param>
    public static IReadOnlyList<LaunchRatio> Of(IReadOnlyList<LaunchRatio> launches, VariancePart shared)
    {
        var levels = TrimmedLaunches.LevelsOf(launches, shared);
        var distances = launches
            .Zip(levels, (launch, level) => launch.Logs.Select(log => FarOrZero(log - level)).ToList())
            .ToList();
        var all = distances.SelectMany(launch => launch).ToList();
        var share = Math.Max(LeastShare, Math.Abs(all.Average(Math.Sign)));
        var mean = all.Average();
        var squares = all.Sum(distance => Math.Pow(distance - mean, 2)) + (UnseenStall * UnseenStall);
        var deviation = Math.Sqrt(squares / all.Count) / share;
        return
        [
            .. distances.Zip(levels, (launch, level) =>
                new LaunchRatio(level + (launch.Average() / share), launch.Count, deviation)
            ),
        ];
    }

    private static double FarOrZero(double distance) => Math.Abs(distance) > FarOff ? distance : 0;
}
