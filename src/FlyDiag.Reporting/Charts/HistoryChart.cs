using FlyDiag.Input;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;
using ScottPlot;

namespace FlyDiag.Reporting.Charts;

/// <summary>
/// The chart that <c>report --series</c> writes: one subject on one case across the commits, as a picture for a post or
/// a slide.
/// </summary>
internal static class HistoryChart
{
    private const int MostTicks = 5;
    private const int MostMarkers = 60;

    /// <summary>
    /// The vertical axis ends at this multiple of the highest median. A longer whisker is cut off, so that it does not
    /// flatten the rest. The title names a peak that exceeds both ends of the line by this factor.
    /// </summary>
    private const double Headroom = 1.25;

    /// <param name="measured">The lines from the runs of one engine, subject and case.</param>
    public static Picture Draw(IReadOnlyList<HistoryLine> measured, HistoryLines history, HistoryStretch overview)
    {
        var newest = measured.MaxBy(line => line.Points[^1].At)!.Key;
        var id = new CaseId(newest.Subject, newest.Case);
        var chains = history.All.Where(line =>
            line.IsChain
            && (line.Key.Engine, line.Key.Subject) == (newest.Engine, id.Subject)
            && (line.Key.Case == id.Case || line.Key.Case == "")
        );

        // Times from different machines or inputs cannot be joined into one line, but their paired ratios can.
        var isChained =
            chains.Any() && measured.DistinctBy(line => (line.Key.Machine, line.Key.Fingerprint)).Count() > 1;

        // A history of counts has ratios of time only where a count was checked against time. Such lines, like those of
        // metrics that are not headlines, are shown only if they have a change.
        var lines = measured
            .Where(line => !isChained && line.Key with { Metric = newest.Metric } == newest)
            .Concat(chains)
            .Where(line =>
                (line.Metric.IsHeadline && line.IsChain == isChained)
                || (line.Marks.Count > 0 && line.Metric.Follows is null)
            )
            .DistinctBy(line => line.Key.Metric)
            .OrderBy(line => MetricCatalog.PositionOf(line.Key.Metric))
            .ToList();
        var units = lines.Select(line => UnitOf(line).Name).Distinct().ToList();
        var panels = PanelGrid.Of(
            [
                .. lines.Select(line =>
                    units.Count == 1 ? line.Metric.Title : $"{line.Metric.Title}, {UnitOf(line).Name}"
                ),
            ],
            "",
            units is [var unit] ? unit : ""
        );
        foreach (var (panel, line) in panels.Zip(lines))
        {
            Plot(panel, line, overview.Site.Styles.Of(id.Subject), history.Labels);
        }

        var hasMarks = lines.Exists(line => line.Marks.Count > 0);
        var hasFailures = lines.SelectMany(line => line.Points).Any(point => point.Source.Value is null);
        var note =
            $"{(isChained ? "Paired ratios, chained" : "Medians")}, with intervals; lower is better."
            + (
                hasMarks
                    ? " A dashed line is a change: red while it is open, green for a gain, and grey otherwise."
                    : ""
            )
            + (hasFailures ? " A cross is a failure." : "");
        var machine = overview.History.Machines.First(known => known.Fingerprint == newest.Machine);
        using var figure = new ChartFigure(
            Title(id, lines.FindLast(line => line.Metric.HasPhases) ?? lines.FirstOrDefault()),
            note,
            [],
            panels
        );
        return figure.Draw(
            isChained ? "Several machines or inputs" : $"{Wording.EngineName(newest.Engine)} · {Wording.Name(machine)}"
        );
    }

    private static string Title(CaseId id, HistoryLine? line)
    {
        if (
            line?.Points.Select(point => point.Source).Where(point => point.Value is not null).ToList()
            is not [var first, ..] timed
        )
        {
            return $"{id} has no time on its newest machine and input";
        }

        var slowest = timed.MaxBy(point => point.Value!.Median)!;
        var isPeak = slowest.Value!.Median > Headroom * Math.Max(first.Value!.Median, timed[^1].Value!.Median);
        SeriesPoint[] named = isPeak ? [first, slowest, timed[^1]] : [first, timed[^1]];
        var values = named.Distinct().Select(point => $"{Format(point.Value!.Median)} at {point.Commit.Name}");
        return $"{line.Metric.Title} of {id}: {string.Join(", ", values)}";

        string Format(double value) =>
            line.IsRelative ? $"{Numbers.Rounded(value)}×" : Wording.Value(value, line.Metric.Unit);
    }

    private static void Plot(Panel panel, HistoryLine line, Style style, IReadOnlyList<string> labels)
    {
        var (first, last, size) = (line.Points[0].At, line.Points[^1].At, UnitOf(line).Size);
        var margin = Math.Max(1, 0.07 * (last - first));
        panel.SetX(
            new Scale(first - margin, last + margin, [.. TicksOf(line).Select(at => new Tick(at, labels[at], true))])
        );
        var medians = line.Points.ConvertAll(point => point.Source.Value?.Median / size ?? 0);
        var y = Scale.Linear(Headroom * Math.Min(0, medians.Min()), Headroom * medians.Max(), maxTicks: 6);
        panel.SetY(y);
        foreach (var mark in line.Marks)
        {
            var colour = mark.Tone switch
            {
                "bad" => "#CC3311",
                "good" => "#009988",
                _ => "#777777",
            };
            panel.Plot.Add.VerticalLine(mark.At, width: 1, new Color(colour), LinePattern.Dashed);
        }

        foreach (var (index, point) in line.Points.Index())
        {
            if (point.Source.Value?.Map(value => value / size) is not { } shown)
            {
                panel.AddMarker(point.At, 0.96 * y.Max, style with { Marker = MarkerShape.Eks });
                continue;
            }

            if (index > 0 && !point.IsStart && line.Points[index - 1] is { Source.Value: not null } before)
            {
                panel.AddLine(new(before.At, medians[index - 1]), new(point.At, shown.Median), style.Color, 2);
            }

            if (line.Points.Count <= MostMarkers)
            {
                panel.AddLine(new(point.At, shown.Low), new(point.At, Math.Min(shown.High, y.Max)), style.Color, 1);
                panel.AddMarker(point.At, shown.Median, style);
            }
        }
    }

    /// <summary>
    /// Chooses the commits to name on the axis: first those of the changes, and then any others that have room.
    /// </summary>
    private static IEnumerable<int> TicksOf(HistoryLine line)
    {
        var leastDistance = (double)(line.Points[^1].At - line.Points[0].At) / MostTicks;
        var marked = line
            .Marks.Where(mark => double.IsInteger(mark.At))
            .OrderBy(mark => mark.Tone == "doubtful")
            .Select(mark => (int)mark.At);
        List<int> ticks = [];
        foreach (var at in marked.Union(line.Points.Select(point => point.At)))
        {
            if (ticks.TrueForAll(tick => Math.Abs(tick - at) >= leastDistance))
            {
                ticks.Add(at);
            }
        }

        return ticks.Order();
    }

    /// <summary>Chooses a unit in which the axis has short numbers.</summary>
    private static (string Name, double Size) UnitOf(HistoryLine line)
    {
        if (line.IsRelative)
        {
            return ("relative to the first", 1);
        }

        if (line.Metric.Unit == MetricUnit.Bytes)
        {
            return ("MB", Limits.Megabyte);
        }

        var isLargeCount =
            line.Metric.Unit == MetricUnit.Count && line.Points.Exists(point => point.Source.Value?.Median >= 1e6);
        return isLargeCount ? ("millions", 1e6) : (line.Metric.Unit.Name, 1);
    }
}
