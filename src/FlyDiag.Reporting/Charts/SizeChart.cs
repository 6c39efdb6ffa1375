using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using ScottPlot;

namespace FlyDiag.Reporting.Charts;

/// <summary>
/// The chart of one metric against the size of the file. It has a panel for each shape and scenario, and a line for
/// each subject.
/// </summary>
internal static class SizeChart
{
    private const double CapPixels = 4;

    public static ChartFigure? Create(Section section, SubjectStyles styles, MetricDefinition metric)
    {
        var families = Families(section)
            .Where(family => family.Any(measurement => measurement.Value(metric) is not null))
            .ToList();
        if (families.Count == 0)
        {
            return null;
        }

        var shown = families.SelectMany(family => family).ToList();
        var times = shown
            .Select(measurement => measurement.Value(metric))
            .OfType<Estimate>()
            .SelectMany(time => new[] { time.Low, time.High });
        var panels = PanelGrid.Of(
            [.. families.Select(family => family.Key.Name)],
            "lines (log scale)",
            $"{(metric.IsCounted ? "millions" : metric.Unit.Name)} (log scale)"
        );
        var x = Scale.Sizes([.. shown.Select(measurement => measurement.Result.Lines!.Value)], panels[0].DataWidth);
        var y = Scale.Log(times, maxTicks: families.Count <= 2 ? 9 : 6, value =>
            Wording.Exact(metric.IsCounted ? value / 1e6 : value)
        );
        var hasFailures = shown.Any(measurement => !measurement.IsOk);
        var failureHeight = 0.07 * (y.Max - y.Min);
        var withRoomForFailures = y with { Max = y.Max + (failureHeight * MostFailuresAtOneSize(shown)) };
        foreach (var (panel, family) in panels.Zip(families))
        {
            panel.SetX(x);
            panel.SetY(withRoomForFailures);
            var lines = family.GroupBy(measurement => measurement.Subject).ToList();
            foreach (var (index, line) in lines.Index())
            {
                AddLine(panel, x, y, [.. line], styles.Of(line.Key).Layered(index, lines.Count), metric);
            }

            var failuresBySize = family
                .Where(measurement => !measurement.IsOk)
                .GroupBy(measurement => measurement.Result.Lines!.Value);
            foreach (var failures in failuresBySize)
            {
                foreach (var (index, failure) in failures.Index())
                {
                    panel.AddMarker(
                        x.At(failures.Key),
                        y.Max + (failureHeight * (index + 0.5)),
                        styles.Of(failure.Subject) with
                        {
                            Marker = MarkerShape.Eks,
                        }
                    );
                }
            }
        }

        var note =
            (metric.IsCounted ? $"The {metric.Meaning}" : $"Median {metric.Meaning}, with its interval")
            + "; lower is better."
            + (hasFailures ? " A cross at the top is a failed case, which has no figure." : "");
        return new ChartFigure(Title(shown, metric), note, styles.Legend(shown), panels);
    }

    /// <summary>Returns the chart's title without drawing the chart, or null if there would be no chart.</summary>
    public static string? TitleOrNull(Section section, MetricDefinition metric)
    {
        var shown = Families(section).SelectMany(family => family).ToList();
        return shown.Exists(measurement => measurement.Value(metric) is not null) ? Title(shown, metric) : null;
    }

    /// <summary>
    /// Returns the families that the chart shows. A shape that was measured in only one size makes no line, so it is
    /// left out.
    /// </summary>
    public static List<IGrouping<CaseFamily, Measurement>> Families(Section section)
    {
        var all = section
            .Measurements.Where(measurement => measurement.Result.Lines > 0)
            .GroupBy(measurement => measurement.Family)
            .ToList();
        var multiSize = all.Where(family => family.DistinctBy(measurement => measurement.Result.Lines).Count() > 1)
            .ToList();
        return [.. all.Where(family => multiSize.Any(sized => sized.Key.Files == family.Key.Files))];
    }

    private static int MostFailuresAtOneSize(IEnumerable<Measurement> shown) =>
        shown
            .Where(measurement => !measurement.IsOk)
            .CountBy(measurement => (measurement.Family, measurement.Result.Lines))
            .Select(count => count.Value)
            .DefaultIfEmpty()
            .Max();

    private static void AddLine(
        Panel panel,
        Scale x,
        Scale y,
        List<Measurement> line,
        Style style,
        MetricDefinition metric
    )
    {
        var cap = CapPixels * (x.Max - x.Min) / panel.DataWidth;
        Coordinates? previous = null;
        foreach (var measurement in line)
        {
            if (measurement.Value(metric) is not { } time)
            {
                previous = null;
                continue;
            }

            var point = new Coordinates(x.At(measurement.Result.Lines!.Value), y.At(time.Median));

            // A user's files differ in more than size, so no line joins them.
            if (previous is { } start && measurement.Result.Shape is not null)
            {
                panel.AddLine(start, point, style.Color, style.LineWidth);
            }

            var (low, high) = (y.At(time.Low), y.At(time.High));
            panel.AddLine(new(point.X, low), new(point.X, high), style.Color, 1.2f);
            panel.AddLine(new(point.X - cap, low), new(point.X + cap, low), style.Color, 1.2f);
            panel.AddLine(new(point.X - cap, high), new(point.X + cap, high), style.Color, 1.2f);
            panel.AddMarker(point.X, point.Y, style);
            previous = point;
        }
    }

    /// <summary>
    /// Returns a title about the largest file of the first shape, whatever the result on that file is.
    /// </summary>
    private static string Title(List<Measurement> shown, MetricDefinition metric)
    {
        var timed = shown.Where(measurement => measurement.Value(metric) is not null).ToList();
        var files = timed[0].Family.Files;
        var lines = timed
            .Where(measurement => measurement.Family.Files == files)
            .Max(measurement => measurement.Result.Lines!.Value);
        var largest = timed
            .Where(measurement => measurement.Family.Files == files && measurement.Result.Lines == lines)
            .DistinctBy(measurement => (measurement.Subject, measurement.Result.Scenario))
            .ToList();
        var opening = $"{metric.Title} at {Wording.Count(lines, "line")} ({files}): ";

        var best = largest
            .Where(measurement => measurement.Ratio(metric) is not null)
            .MinBy(measurement => measurement.Ratio(metric)!.Median);
        if (best is not null)
        {
            var gains = largest
                .Where(measurement =>
                    measurement.Subject == best.Subject
                    && measurement.Reference?.Subject == best.Reference!.Subject
                    && measurement.Ratio(metric) is not null
                )
                .GroupBy(measurement => Wording.DescribeRatio(measurement.Ratio(metric)!, metric: metric))
                .Select(
                    (sameGain, index) =>
                        Wording.DescribeRatio(
                            sameGain.First().Ratio(metric)!,
                            index == 0 ? best.Reference!.Subject : null,
                            metric
                        ) + ScenarioSuffix(sameGain)
                );
            return $"{opening}{best.Subject} is {Wording.List(gains)}";
        }

        var subjects = largest
            .GroupBy(measurement => measurement.Subject)
            .Take(3)
            .Select(subject => $"{subject.Key} takes {Wording.List(subject.Select(ValueWithScenario))}");
        return opening + string.Join("; ", subjects);

        string ValueWithScenario(Measurement measurement) =>
            Wording.Value(measurement.Value(metric)!.Median, metric.Unit) + ScenarioSuffix(measurement);
    }

    private static string ScenarioSuffix(params IEnumerable<Measurement> measurements) =>
        Wording.List(measurements.Select(measurement => measurement.Result.Scenario).OfType<string>())
            is { Length: > 0 } scenarios
            ? $" on {scenarios}"
            : "";
}
