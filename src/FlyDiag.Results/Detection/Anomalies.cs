using FlyDiag.Results.Metrics;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Detection;

internal static class Anomalies
{
    /// <summary>Of the times. In the order of the series, and oldest first within each.</summary>
    public static IReadOnlyList<Anomaly> In(RunHistory history)
    {
        var replaced = Replaced(history);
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
        var newest = series.Points.LastOrDefault(point => point.Value is not null)?.Method;
        var anomalies = byMethod
            .SelectMany(points => ChangesIn(series.Key, [.. points], isCurrent: points.Key == newest))
            .ToList();
        var failures = series.Points.Reverse().TakeWhile(point => point.Value is null).Count();
        if (failures > 0 && failures < series.Points.Count)
        {
            anomalies.Add(
                new Anomaly(
                    AnomalyKind.Stopped,
                    series.Key,
                    series.Points[^(failures + 1)].Commit,
                    series.Points[^failures].Commit,
                    null
                )
            );
        }

        return anomalies;
    }

    private static IEnumerable<Anomaly> ChangesIn(SeriesId key, List<SeriesPoint> timed, bool isCurrent)
    {
        var times = timed.ConvertAll(point => point.Value!.Median);
        var steps = ChangePoints.In(times);
        var anomalies = steps.Select(step => At(AnomalyKind.Step, step));
        return isCurrent && ChangePoints.NewestFarOff(times, steps) is { } farOff
            ? anomalies.Append(At(AnomalyKind.NewestFarOff, farOff))
            : anomalies;

        Anomaly At(AnomalyKind kind, ChangePoint change) =>
            new(kind, key, timed[change.Index - 1].Commit, timed[change.Index].Commit, change.Ratio);
    }

    /// <summary>
    /// Series whose case has since been timed under another fingerprint. They never get another point, so an alert on
    /// their end would never clear.
    /// </summary>
    private static HashSet<SeriesId> Replaced(RunHistory history)
    {
        var places = history.Commits.Index().ToLookup(entry => (entry.Item.Id, entry.Item.Date), entry => entry.Index);
        int Place(SeriesPoint? point) => point is null ? -1 : places[(point.Commit.Id, point.Commit.Date)].Last();

        return
        [
            .. from series in history.Series
            group series by series.Key with
            {
                Fingerprint = "",
            } into versions
            let newestTime = versions.Max(version =>
                Place(version.Points.LastOrDefault(point => point.Value is not null))
            )
            from version in versions
            where Place(version.Points[^1]) < newestTime
            select version.Key,
        ];
    }
}
