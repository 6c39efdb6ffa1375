using Perfolizer.Mathematics.Multimodality;

namespace FlyDiag.Results.Statistics;

internal static class Modes
{
    /// <summary>Fewer times than this in a mode are outliers.</summary>
    private const int LeastInMode = 3;

    private const double LeastShare = 0.2;

    /// <summary>A shared machine's own speed jumps by half, and a garbage collection adds as much.</summary>
    private const double LeastFactor = 2;

    /// <summary>The lowest and highest of modes that lie far apart; null if there are none.</summary>
    public static (double Low, double High)? FarApart(IReadOnlyList<double> times)
    {
        // The detector is slow, and each mode's centre has half of that mode beyond it.
        var logs = times.Order().Select(time => Math.Log(time)).ToArray();
        var beyond = (int)(LeastShare / 2 * times.Count);
        if (
            times.Count < 2 * LeastInMode
            || times.Min() <= 0
            || logs[^(beyond + 1)] - logs[beyond] < Math.Log(LeastFactor)
        )
        {
            return null;
        }
        return Extremes(BetweenGaps(logs)) ?? Extremes(BetweenLowlands(logs));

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

    /// <summary>The lowland detector smooths a few dozen times so much that it misses even a wide, empty gap.</summary>
    private static List<List<double>> BetweenGaps(double[] sortedLogs)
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

    private static IEnumerable<List<double>> BetweenLowlands(double[] sortedLogs)
    {
        // The detector needs distinct values.
        var logs = sortedLogs.Select((log, index) => log + (index * 1e-4)).ToArray();
        return LowlandModalityDetector
            .Instance.DetectModes(new Pragmastat.Sample(logs))
            .Modes.Select(mode => logs.Where(log => log >= mode.Left && log <= mode.Right).ToList());
    }
}
