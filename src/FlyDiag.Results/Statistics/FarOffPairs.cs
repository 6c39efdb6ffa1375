namespace FlyDiag.Results.Statistics;

/// <summary>
/// Estimates the ratio of the slowest passes. A stall in the head puts its pair's ratio far above the others. The
/// machine's noise puts as many pairs far below as far above, and so do stalls that both sides have. These cancel in
/// the sum of the far-off pairs, and what is left is due to the head.
/// </summary>
internal static class FarOffPairs
{
    /// <summary>
    /// The sum is divided among the passes that stall, but among no fewer than this share of all passes.
    /// </summary>
    public const double LeastShare = 0.1;

    /// <summary>
    /// The distance from its launch's level beyond which a pair is far off. Nearer pairs add more noise than
    /// information.
    /// </summary>
    private static readonly double FarOff = Math.Log(1.2);

    /// <summary>
    /// The variance always includes one imaginary pass that took twice as long. Otherwise a few pairs without a stall
    /// would seem to rule stalls out.
    /// </summary>
    private static readonly double UnseenStall = Math.Log(2);

    /// <summary>Returns each launch's ratio of the slowest passes.</summary>
    /// <param name="shared">The variance between launches that all of the subject's cases show together.</param>
    public static IReadOnlyList<LaunchRatio> Of(IReadOnlyList<LaunchRatio> launches, VariancePart shared)
    {
        var levels = TrimmedLaunches.LevelsOf(launches, shared);
        var distances = launches
            .Zip(levels, (launch, level) => launch.Logs.Select(log => FarOrZero(log - level)).ToList())
            .ToList();
        var allDistances = distances.SelectMany(launch => launch).ToList();
        var stalledShare = Math.Max(LeastShare, Math.Abs(allDistances.Average(Math.Sign)));
        var mean = allDistances.Average();
        var squares = allDistances.Sum(distance => Math.Pow(distance - mean, 2)) + (UnseenStall * UnseenStall);
        var deviation = Math.Sqrt(squares / allDistances.Count) / stalledShare;
        return
        [
            .. distances.Zip(levels, (launch, level) =>
                new LaunchRatio(level + (launch.Average() / stalledShare), launch.Count, deviation)
            ),
        ];
    }

    private static double FarOrZero(double distance) => Math.Abs(distance) > FarOff ? distance : 0;
}
