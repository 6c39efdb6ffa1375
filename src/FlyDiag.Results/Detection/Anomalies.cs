using FlyDiag.Results.Metrics;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Detection;

/// <summary>
/// Searches the stored history of times, without any paired measurement, for steps, far-off newest points, and series
/// that have started to fail.
/// </summary>
internal static class Anomalies
{
    /// <summary>
    /// Returns the anomalies of the timed headline metrics, in the order of the series, and oldest first within each
    /// series.
    /// </summary>
    public static IReadOnlyList<Anomaly> In(RunHistory history)
    {
        var replaced = ReplacedSeries(history);
        return
        [
            .. history
                .Series.Where(series => MetricCatalog.Of(series.Key.Metric) is { IsHeadline: true, IsCounted: false })
                .AsParallel()
                .AsOrdered()
                .SelectMany(series =>
                    In(series).Where(anomaly => anomaly.Kind == AnomalyKind.Step || !replaced.Contains(series.Key))
                ),
        ];
    }

    private static List<Anomaly> In(MetricSeries series)
    {
        // An imported time of zero was too short to measure, and has no ratio to anything.
        var byMethod = series.Points.Where(point => point.Value?.Median > 0).GroupBy(point => point.Method).ToList();
        var newestMethod = series.Points.LastOrDefault(point => point.Value is not null)?.Method;
        var anomalies = byMethod
            .SelectMany(points => ChangesIn(series.Key, [.. points], isCurrentMethod: points.Key == newestMethod))
            .ToList();
        var trailingFailures = series.Points.Reverse().TakeWhile(point => point.Value is null).Count();
        if (trailingFailures > 0 && trailingFailures < series.Points.Count)
        {
            anomalies.Add(
                new Anomaly(
                    AnomalyKind.Stopped,
                    series.Key,
                    series.Points[^(trailingFailures + 1)].Commit,
                    series.Points[^trailingFailures].Commit,
                    null
                )
            );
        }

        return anomalies;
    }

    /// <summary>
    /// Finds the steps among points that were all timed by one method. If that method is the current one, also checks
    /// whether the newest points are far off.
    /// </summary>
    private static IEnumerable<Anomaly> ChangesIn(SeriesId key, List<SeriesPoint> timed, bool isCurrentMethod)
    {
        var times = timed.ConvertAll(point => point.Value!.Median);
        var steps = ChangePoints.In(times);
        var anomalies = steps.Select(step => At(AnomalyKind.Step, step));
        return isCurrentMethod && ChangePoints.NewestFarOff(times, steps) is { } farOff
            ? anomalies.Append(At(AnomalyKind.NewestFarOff, farOff))
            : anomalies;

        Anomaly At(AnomalyKind kind, ChangePoint change) =>
            new(kind, key, timed[change.Index - 1].Commit, timed[change.Index].Commit, change.Ratio);
    }

    /// <summary>
    /// Returns the series whose case has since been timed under another fingerprint. Such a series never gets another
    /// point, so an alert about its newest points would never clear.
    /// </summary>
    private static HashSet<SeriesId> ReplacedSeries(RunHistory history)
    {
        var positions = history.Commits.Index().ToLookup(entry => (entry.Item.Id, entry.Item.Date), entry => entry.Index);
        int PositionOf(SeriesPoint? point) => point is null ? -1 : positions[(point.Commit.Id, point.Commit.Date)].Last();

        HashSet<SeriesId> replaced = [];
        foreach (var versions in history.Series.GroupBy(series => series.Key with { Fingerprint = "" }))
        {
            var lastTimed = versions.Max(series =>
                PositionOf(series.Points.LastOrDefault(point => point.Value is not null))
            );
            replaced.UnionWith(
                versions.Where(series => PositionOf(series.Points[^1]) < lastTimed).Select(series => series.Key)
            );
        }

        return replaced;
    }
}
