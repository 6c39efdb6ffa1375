using FlyDiag.Input;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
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
    public static Picture Draw(IReadOnlyList<MetricSeries> all, Overview overview)
    {
        var (key, style) = (all[0].Key, overview.Site.Styles.Of(all[0].Key.Subject));
        var id = new CaseId(key.Subject, key.Case);

        var confirmed = overview
            .Confirmed.Where(mark => key.Engine == Engines.Sampler && mark.IsOn(id, mark.Verdict.Metric))
            .ToList();

        // Milliseconds of different machines or inputs make no line, but their paired ratios do.
        var chains = overview
            .Chains.Where(chain => key.Engine == Engines.Sampler && chain.Subject == id.Subject)
            .Where(chain => (chain.Case ?? id.Case) == id.Case)
            .ToList();
        var isChained =
            chains.Count > 0 && all.DistinctBy(series => (series.Key.Machine, series.Key.Fingerprint)).Count() > 1;
        var places = overview
            .History.Commits.Index()
            .ToLookup(entry => (entry.Item.Id, entry.Item.Date), entry => entry.Index);
        var newest = all.MaxBy(series =>
            places[(series.Points[^1].Commit.Id, series.Points[^1].Commit.Date)].Last()
        )!.Key;
        var measured = all.Where(series => !isChained && series.Key with { Metric = newest.Metric } == newest);

        // A history of counts has ratios of time only where a count was checked, so those show only beside a change.
        var lines = measured
            .Select(LineOf)
            .Concat(chains.Select(LineOf))
            .Where(line => line.Points.Any(point => point.Value is not null))
            .Where(line =>
                (line.Metric.IsHeadline && (isChained || !line.IsRelative))
                || confirmed.Exists(mark => mark.Verdict.Metric == line.Metric.Name && !mark.Verdict.Follows)
            )
            .DistinctBy(line => line.Metric.Name)
            .OrderBy(line => MetricCatalog.PlaceOf(line.Metric.Name))
            .ToList();
        var units = lines.Select(line => line.Unit).Distinct().ToList();
        var panels = PanelGrid.Of(
            [.. lines.Select(line => units.Count == 1 ? line.Metric.Words : $"{line.Metric.Words}, {line.Unit}")],
            "",
            units is [var unit] ? unit : ""
        );
        foreach (var (panel, line) in panels.Zip(lines))
        {
            Plot(panel, line, style, confirmed.FindAll(mark => mark.Verdict.Metric == line.Metric.Name));
        }

        var note =
            $"{(isChained ? "Paired ratios, chained" : "Medians")}, with intervals; lower is better."
            + (confirmed.Count > 0 ? " A dashed line is a change that pairs have confirmed." : "")
            + (lines.SelectMany(line => line.Points).Any(point => point.Value is null) ? " A cross is a failure." : "");
        var machine = overview.History.Machines.First(one => one.Fingerprint == newest.Machine);
        using var figure = new Figure(
            Title(id, lines.FindLast(line => line.Metric.HasPhases) ?? lines.FirstOrDefault()),
            note,
            [],
            panels
        );
        return figure.Draw(
            isChained ? "Several machines or inputs" : $"{Wording.EngineName(key.Engine)} · {Wording.Name(machine)}"
        );
    }

    private static Line LineOf(MetricSeries series) =>
        new(
            MetricCatalog.Of(series.Key.Metric),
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

    private static Line LineOf(Chain chain) =>
        new(
            MetricCatalog.Of(chain.Metric),
            [.. chain.Points.Select(point => new Point(point.Commit, point.Level, point.IsStart))],
            IsRelative: !MetricCatalog.Of(chain.Metric).Scale.IsDifference
        );

    private static string Title(CaseId id, Line? line)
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
        return $"{line.Metric.Words} of {id}: {string.Join(", ", told.Distinct().Select(Spell))}";

        string Spell(Point point) =>
            (
                line.IsRelative
                    ? $"{Numbers.Rounded(point.Value!.Median)}×"
                    : Wording.Value(point.Value!.Median, line.Metric.Unit)
            ) + $" at {point.Commit.Name}";
    }

    private static void Plot(Panel panel, Line line, Style style, List<ChangeMark> confirmed)
    {
        line = line.InItsUnit();
        var commits = line.Points.ConvertAll(point => point.Commit);
        var every = (int)Math.Ceiling((double)commits.Count / MostTicks);
        var ticks = commits
            .Index()
            .Where(entry => entry.Index % every == 0)
            .Select(entry => new Tick(entry.Index, AxisLabels.Of(entry.Item, commits), true));
        var margin = Math.Max(0.5, 0.07 * commits.Count);
        panel.SetX(new Scale(-margin, commits.Count - 1 + margin, [.. ticks]));
        var values = line.Points.ConvertAll(point => point.Value?.Median ?? 0);
        var y = Scale.Linear(Headroom * Math.Min(0, values.Min()), Headroom * values.Max(), maxTicks: 6);
        panel.SetY(y);
        foreach (var (index, point) in line.Points.Index())
        {
            if (confirmed.Find(mark => PlaceOf(mark.Change) == point.Commit.Id) is { } change)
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

        // A culprit that has no point shows at the first commit that was measured after it.
        string PlaceOf(Change change) =>
            commits.Find(commit => commit.Id == (change.Culprit ?? change.Suspect))?.Id ?? change.Range.After;
    }

    private sealed record Line(MetricDefinition Metric, List<Point> Points, bool IsRelative = false)
    {
        public string Unit => IsRelative ? "relative to the first" : Shown.Name;

        /// <summary>Such that an axis has short numbers.</summary>
        private (string Name, double Size) Shown =>
            IsRelative || Metric.Unit == MetricUnit.Milliseconds ? (Metric.Unit.Name, 1)
            : Metric.Unit == MetricUnit.Bytes ? ("MB", Limits.Megabyte)
            : Points.Exists(point => point.Value?.Median >= 1e6) ? ("millions", 1e6)
            : (Metric.Unit.Name, 1);

        public Line InItsUnit()
        {
            var size = Shown.Size;
            return this with
            {
                Points = Points.ConvertAll(one => one with { Value = one.Value?.Map(all => all / size) }),
            };
        }
    }

    /// <param name="IsStart">It cannot be held against the point before.</param>
    private sealed record Point(CommitInfo Commit, Estimate? Value, bool IsStart);
}
