using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Detection;

public static class Findings
{
    /// <summary>In the order of the series, and oldest first within each.</summary>
    public static IReadOnlyList<Finding> In(History history)
    {
        var replaced = Replaced(history);
        return
        [
            .. history
                .Series.AsParallel()
                .AsOrdered()
                .SelectMany(series =>
                    In(series).Where(finding => finding.Kind == FindingKind.Step || !replaced.Contains(series.Key))
                ),
        ];
    }

    private static List<Finding> In(Series series)
    {
        // An imported time of zero was too short to measure, and has no ratio to anything.
        var byMethod = series.Points.Where(point => point.Value?.Median > 0).GroupBy(point => point.Method).ToList();
        var newest = series.Points.LastOrDefault(point => point.Value is not null)?.Method;
        var findings = byMethod
            .SelectMany(points => ChangesIn(series.Key, [.. points], isCurrent: points.Key == newest))
            .ToList();
        var failures = series.Points.Reverse().TakeWhile(point => point.Value is null).Count();
        if (failures > 0 && failures < series.Points.Count)
        {
            findings.Add(
                new Finding(
                    FindingKind.Stopped,
                    series.Key,
                    series.Points[^(failures + 1)].Commit,
                    series.Points[^failures].Commit,
                    null
                )
            );
        }

        return findings;
    }

    private static IEnumerable<Finding> ChangesIn(SeriesKey key, List<SeriesPoint> timed, bool isCurrent)
    {
        var times = timed.ConvertAll(point => point.Value!.Median);
        var steps = ChangePoints.In(times);
        var findings = steps.Select(step => At(FindingKind.Step, step));
        return isCurrent && ChangePoints.NewestFarOff(times, steps) is { } farOff
            ? findings.Append(At(FindingKind.NewestFarOff, farOff))
            : findings;

        Finding At(FindingKind kind, ChangePoint change) =>
            new(kind, key, timed[change.Index - 1].Commit, timed[change.Index].Commit, change.Ratio);
    }

    /// <summary>
    /// Series whose case has since been timed under another fingerprint. They never get another point, so an alert on
    /// their end would never clear.
    /// </summary>
    private static HashSet<SeriesKey> Replaced(History history)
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
