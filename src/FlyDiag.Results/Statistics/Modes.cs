using Perfolizer.Mathematics.Multimodality;

namespace FlyDiag.Results.Statistics;

/// <summary>Detects times that fall into separate clusters, or modes, for which a case is flagged.</summary>
internal static class Modes
{
    /// <summary>A cluster with fewer times than this is a set of outliers, and not a mode.</summary>
    private const int LeastInMode = 3;

    /// <summary>A mode must also contain this share of all the times.</summary>
    private const double LeastShare = 0.2;

    /// <summary>
    /// The factor by which modes must differ. Less is normal: a shared machine's own speed jumps by half, and a garbage
    /// collection adds as much.
    /// </summary>
    private const double LeastFactor = 2;

    /// <summary>
    /// Returns the centres of the lowest and the highest mode if they lie far apart, and otherwise null.
    /// </summary>
    public static (double Low, double High)? FarApart(IReadOnlyList<double> times)
    {
        // The detector is slow, so times that lie too close together are ruled out first. Half of a mode lies beyond
        // its centre, so that many times at each end can be ignored.
        var logs = times.Order().Select(time => Math.Log(time)).ToArray();
        var tailCount = (int)(LeastShare / 2 * times.Count);
        if (
            times.Count < 2 * LeastInMode
            || times.Min() <= 0
            || logs[^(tailCount + 1)] - logs[tailCount] < Math.Log(LeastFactor)
        )
        {
            return null;
        }
        return Extremes(SplitAtGaps(logs)) ?? Extremes(SplitAtLowlands(logs));

        (double, double)? Extremes(IEnumerable<List<double>> modes)
        {
            var centres = modes
                .Where(members => members.Count >= Math.Max(LeastInMode, LeastShare * times.Count))
                .Select(members => Math.Exp(Medians.Of(members)))
                .ToList();
            return centres.Count > 1 && centres.Max() >= centres.Min() * LeastFactor
                ? (centres.Min(), centres.Max())
                : null;
        }
    }

    /// <summary>
    /// Splits the times wherever a wide gap separates them. The lowland detector smooths a few dozen times so much that
    /// it misses even such a gap.
    /// </summary>
    private static List<List<double>> SplitAtGaps(double[] sortedLogs)
    {
        List<List<double>> groups =
        [
            [sortedLogs[0]],
        ];
        foreach (var log in sortedLogs.Skip(1))
        {
            if (log - groups[^1][^1] >= Math.Log(LeastFactor))
            {
                groups.Add([]);
            }

            groups[^1].Add(log);
        }

        return groups;
    }

    private static IEnumerable<List<double>> SplitAtLowlands(double[] sortedLogs)
    {
        // The detector needs distinct values.
        var logs = sortedLogs.Select((log, index) => log + (index * 1e-4)).ToArray();
        return LowlandModalityDetector
            .Instance.DetectModes(new Pragmastat.Sample(logs))
            .Modes.Select(mode => logs.Where(log => log >= mode.Left && log <= mode.Right).ToList());
    }
}
