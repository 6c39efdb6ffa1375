using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Detection;

/// <summary>
/// Searches the stored history, without any paired measurement, for steps, far-off newest points, and series that have
/// started to fail. The anomalies are in the order of the series, and oldest first within each series.
/// </summary>
internal static class Anomalies
{
    /// <summary>Returns the anomalies of the first and total times, which pages and nights report unasked.</summary>
    public static IReadOnlyList<Anomaly> In(RunHistory history) => In(history, IsTimedHeadline);

    public static IReadOnlyList<Anomaly> InEveryMetric(RunHistory history) => In(history, _ => true);

    /// <summary>
    /// Leaves out a metric that only moved along with the one that it follows, as CPU time does with the total. A
    /// metric of the whole subject, such as its memory, is kept for one of its cases.
    /// </summary>
    public static List<Anomaly> WithoutRepeats(IReadOnlyList<Anomaly> anomalies)
    {
        var found = anomalies.Select(anomaly => (anomaly.Series, anomaly.After, anomaly.IsRegression)).ToHashSet();
        HashSet<(SeriesId, CommitInfo, bool)> listedForSubject = [];
        List<Anomaly> listed = [];
        foreach (var anomaly in anomalies)
        {
            var (series, after, hasRisen) = (anomaly.Series, anomaly.After, anomaly.IsRegression);
            var metric = MetricCatalog.Of(series.Metric);
            if (metric.Follows is { } leader && found.Contains((series with { Metric = leader }, after, hasRisen)))
            {
                continue;
            }

            if (
                !metric.IsPerSubject
                || listedForSubject.Add((series with { Case = "", Fingerprint = "" }, after, hasRisen))
            )
            {
                listed.Add(anomaly);
            }
        }

        return listed;
    }

    private static bool IsTimedHeadline(MetricDefinition metric) => metric is { IsHeadline: true, IsCounted: false };

    private static List<Anomaly> In(RunHistory history, Func<MetricDefinition, bool> isWanted)
    {
        var replaced = ReplacedSeries(history);
        return
        [
            .. history
                .Series.Where(series => isWanted(MetricCatalog.Of(series.Key.Metric)))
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
        var metric = MetricCatalog.Of(series.Key.Metric);
        var byMethod = series
            .Points.Where(point => point.Value?.Median + metric.Scale.Floor > 0)
            .GroupBy(point => point.Method);
        var newestMethod = series.Points.LastOrDefault(point => point.Value is not null)?.Method;
        var anomalies = byMethod
            .SelectMany(points => ChangesIn(series.Key, [.. points], isCurrentMethod: points.Key == newestMethod))
            .ToList();

        // A failed case is a point in the series of all its metrics, so only the two times report it.
        var trailingFailures = series.Points.Reverse().TakeWhile(point => point.Value is null).Count();
        if (IsTimedHeadline(metric) && trailingFailures > 0 && trailingFailures < series.Points.Count)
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
    /// Finds the steps among points that were all measured by one method. If that method is the current one, also
    /// checks whether the newest points are far off.
    /// </summary>
    private static IEnumerable<Anomaly> ChangesIn(SeriesId key, List<SeriesPoint> points, bool isCurrentMethod)
    {
        // The search works on logarithms. A metric that is often zero, such as a leak, is raised by its floor for that.
        var scale = MetricCatalog.Of(key.Metric).Scale;
        var values = points.ConvertAll(point => point.Value!.Median + scale.Floor);
        var steps = ChangePoints.In(values);
        var anomalies = steps.Select(step => At(AnomalyKind.Step, step));
        return isCurrentMethod && ChangePoints.NewestFarOff(values, steps) is { } farOff
            ? anomalies.Append(At(AnomalyKind.NewestFarOff, farOff))
            : anomalies;

        Anomaly At(AnomalyKind kind, ChangePoint change)
        {
            var (before, after) = (points[change.Index - 1].Commit, points[change.Index].Commit);
            if (!scale.IsDifference)
            {
                return new Anomaly(kind, key, before, after, change.Ratio);
            }

            var levelStart = steps.LastOrDefault(step => step.Index < change.Index)?.Index ?? 0;
            var oldLevel = Medians.Of(values[levelStart..change.Index]);
            return new Anomaly(kind, key, before, after, null) { Difference = oldLevel * (change.Ratio - 1) };
        }
    }

    /// <summary>
    /// Returns the series whose case has since been timed under another fingerprint. Such a series never gets another
    /// point, so an alert about its newest points would never clear.
    /// </summary>
    private static HashSet<SeriesId> ReplacedSeries(RunHistory history)
    {
        var positions = history
            .Commits.Index()
            .ToLookup(entry => (entry.Item.Id, entry.Item.Date), entry => entry.Index);
        int PositionOf(SeriesPoint? point) =>
            point is null ? -1 : positions[(point.Commit.Id, point.Commit.Date)].Last();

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
