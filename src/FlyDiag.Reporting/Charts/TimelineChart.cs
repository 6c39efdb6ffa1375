using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;
using ScottPlot;

namespace FlyDiag.Reporting.Charts;

/// <summary>
/// The chart of how many diagnostics the editor shows at each moment of a pass, on the largest file of each shape and
/// scenario.
/// </summary>
internal static class TimelineChart
{
    public static ChartFigure? Create(Section section, SubjectStyles styles)
    {
        var cases = section
            .Measurements.Where(measurement =>
                measurement.IsOk && measurement.Result.Timeline.Any(point => point.Shown > 0)
            )
            .GroupBy(measurement => measurement.Family)
            .Select(family => family.GroupBy(measurement => measurement.Case).Last())
            .ToList();
        if (cases.Count == 0)
        {
            return null;
        }

        var panels = PanelGrid.Of(
            [.. cases.Select(subjects => subjects.Key)],
            "ms after the change",
            "diagnostics shown"
        );
        foreach (var (panel, subjects) in panels.Zip(cases))
        {
            var points = subjects.SelectMany(measurement => measurement.Result.Timeline).ToList();
            var (end, mostShown) = (1.06 * points.Max(point => point.Ms), points.Max(point => point.Shown));
            var x = Scale.Linear(0, end, maxTicks: cases.Count > 6 ? 4 : 7);
            var y = Scale.Linear(0, 1.08 * mostShown, maxTicks: 6);
            panel.SetX(x with { Min = -0.02 * end });
            panel.SetY(
                y with
                {
                    Min = -0.03 * mostShown,
                    Ticks = [.. y.Ticks.Where(tick => double.IsInteger(tick.Position))],
                }
            );
            foreach (var (index, measurement) in subjects.Index())
            {
                AddSteps(
                    panel,
                    measurement.Result.Timeline,
                    styles.Of(measurement.Subject).Layered(index, subjects.Count())
                );
            }
        }

        const string Note =
            "The sample whose total is the median. Each step is a publication; "
            + "the marker is the first one that holds a diagnostic, and the line ends at the last.";
        return new ChartFigure(Title(cases[0]), Note, styles.Legend(cases.SelectMany(subjects => subjects)), panels);
    }

    private static void AddSteps(Panel panel, IReadOnlyList<TimelinePoint> timeline, Style style)
    {
        Coordinates[] corners = [new(0, 0), .. timeline.Select(point => new Coordinates(point.Ms, point.Shown))];
        var steps = panel.Plot.Add.ScatterLine(corners, style.Color);
        steps.ConnectStyle = ConnectStyle.StepHorizontal;
        steps.LineWidth = style.LineWidth;
        var first = timeline.First(point => point.Shown > 0);
        panel.AddMarker(first.Ms, first.Shown, style);
    }

    private static string Title(IGrouping<string, Measurement> subjects)
    {
        var halves = subjects
            .Select(measurement => (measurement.Subject, Ms: MsUntilHalfShown(measurement.Result.Timeline)))
            .OrderBy(half => half.Ms)
            .ToList();
        var extremes = new[] { halves[0], halves[^1] }
            .Distinct()
            .Select(half => $"{Wording.Duration(half.Ms)} with {half.Subject}");
        return $"On {subjects.Key}, half of the diagnostics are on screen after {Wording.List(extremes)}";
    }

    private static double MsUntilHalfShown(IReadOnlyList<TimelinePoint> timeline) =>
        timeline.First(point => point.Shown > 0 && point.Shown >= timeline[^1].Shown / 2.0).Ms;
}
