using FlyDiag.Reporting.Drawing;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;
using ScottPlot;

namespace FlyDiag.Reporting.Charts;

/// <summary>One subject on one case across the commits, as a picture for a post or a slide.</summary>
internal static class HistoryChart
{
    private const int MostTicks = 5;
    private const int MostMarkers = 60;

    /// <summary>Above the slowest median, where a whisker is cut off so that it does not flatten the rest.</summary>
    private const double Headroom = 1.25;

    /// <param name="all">Of one engine, subject and case.</param>
    public static Picture Draw(IReadOnlyList<Series> all, Overview overview)
    {
        var (key, style) = (all[0].Key, overview.Styles.Of(all[0].Key.Subject));
        var id = new CaseId(key.Subject, key.Case);

        // Milliseconds of different machines or inputs make no line, but their paired ratios do.
        var chains = overview.Chains.Where(chain => chain.Id == id && key.Engine == Engines.Sampler).ToList();
        var isChained =
            chains.Count > 0 && all.DistinctBy(series => (series.Key.Machine, series.Key.Fingerprint)).Count() > 1;
        var places = overview
            .History.Commits.Index()
            .ToLookup(entry => (entry.Item.Id, entry.Item.Date), entry => entry.Index);
        var newest = all.MaxBy(series =>
            places[(series.Points[^1].Commit.Id, series.Points[^1].Commit.Date)].Last()
        )!.Key;
        var lines = isChained
            ? chains.ConvertAll(chain => new Line(
                chain.Metric,
                [.. chain.Points.Select(point => new Point(point.Commit, point.Level, point.IsStart))]
            ))
            : [.. all.Where(series => series.Key with { Metric = newest.Metric } == newest).Select(LineOf)];
        lines =
        [
            .. lines.Where(line => line.Points.Any(point => point.Value is not null)).OrderBy(line => line.Metric),
        ];
        var panels = PanelGrid.Of(
            [.. lines.Select(line => Wording.Name(line.Metric))],
            "",
            isChained ? "relative to the first" : "ms"
        );
        var confirmed = overview
            .Findings.Confirmed()
            .Select(entry => entry.Ruling)
            .Where(ruling => ruling.Id == id && key.Engine == Engines.Sampler)
            .ToList();
        foreach (var (panel, line) in panels.Zip(lines))
        {
            Plot(panel, line, style, confirmed);
        }

        var note =
            $"{(isChained ? "Paired ratios, chained" : "Medians")}, with intervals; lower is better."
            + (confirmed.Count > 0 ? " A dashed line is a change that pairs have confirmed." : "")
            + (lines.SelectMany(line => line.Points).Any(point => point.Value is null) ? " A cross is a failure." : "");
        var machine = overview.History.Machines.First(one => one.Fingerprint == newest.Machine);
        using var figure = new Figure(Title(id, lines.LastOrDefault(), isChained), note, [], panels);
        return figure.Draw(
            isChained ? "Several machines or inputs" : $"{Wording.EngineName(key.Engine)} · {Wording.Name(machine)}"
        );
    }

    private static Line LineOf(Series series) =>
        new(
            series.Key.Metric,
            [
                .. series.Points.Select(
                    (point, index) =>
                        new Point(
                            point.Commit,
                            point.Value,
                            index > 0 && point.Method != series.Points[index - 1].Method
                        )
                ),
            ]
        );

    private static string Title(CaseId id, Line? line, bool isChained)
    {
        if (line?.Points.Where(point => point.Value is not null).ToList() is not [var first, ..] timed)
        {
            return $"{id} has no time on its newest machine and input";
        }

        var slowest = timed.MaxBy(point => point.Value!.Median)!;
        var isPeak =
            slowest != first
            && slowest != timed[^1]
            && slowest.Value!.Median > Headroom * Math.Max(first.Value!.Median, timed[^1].Value!.Median);
        Point[] told = isPeak ? [first, slowest, timed[^1]] : [first, timed[^1]];
        return $"{Wording.Name(line.Metric)} of {id}: {string.Join(", ", told.Distinct().Select(Spell))}";

        string Spell(Point point) =>
            (isChained ? $"{Numbers.Rounded(point.Value!.Median)}×" : Wording.Duration(point.Value!.Median))
            + $" at {point.Commit.Name}";
    }

    private static void Plot(Panel panel, Line line, Style style, List<Ruling> confirmed)
    {
        var commits = line.Points.ConvertAll(point => point.Commit);
        var every = (int)Math.Ceiling((double)commits.Count / MostTicks);
        var ticks = commits
            .Index()
            .Where(entry => entry.Index % every == 0)
            .Select(entry => new Tick(entry.Index, AxisLabels.Of(entry.Item, commits), true));
        var margin = Math.Max(0.5, 0.07 * commits.Count);
        panel.SetX(new Scale(-margin, commits.Count - 1 + margin, [.. ticks]));
        var y = Scale.Linear(0, Headroom * line.Points.Max(point => point.Value?.Median ?? 0), maxTicks: 6);
        panel.SetY(y);
        foreach (var (index, point) in line.Points.Index())
        {
            if (confirmed.Find(ruling => (ruling.Culprit ?? ruling.After) == point.Commit.Id) is { } change)
            {
                panel.Plot.Add.VerticalLine(
                    index,
                    width: 1,
                    new Color(change.IsSlower ? "#CC3311" : "#009988"),
                    LinePattern.Dashed
                );
            }

            if (point.Value is not { } value)
            {
                panel.AddMarker(index, 0.96 * y.Max, style with { Marker = MarkerShape.Eks });
                continue;
            }

            if (index > 0 && !point.IsStart && line.Points[index - 1].Value is { } before)
            {
                panel.AddLine(new(index - 1, before.Median), new(index, value.Median), style.Color, 2);
            }

            if (commits.Count <= MostMarkers)
            {
                panel.AddLine(new(index, value.Low), new(index, Math.Min(value.High, y.Max)), style.Color, 1);
                panel.AddMarker(index, value.Median, style);
            }
        }
    }

    private sealed record Line(Metric Metric, List<Point> Points);

    /// <param name="IsStart">It cannot be held against the point before.</param>
    private sealed record Point(CommitInfo Commit, Estimate? Value, bool IsStart);
}
