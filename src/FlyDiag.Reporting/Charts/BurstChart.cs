using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;
using ScottPlot;

namespace FlyDiag.Reporting.Charts;

/// <summary>
/// The chart of one burst of typing for each subject. It shows the keystrokes, and each list of diagnostics as it
/// arrived.
/// </summary>
internal static class BurstChart
{
    private static readonly Style KeyStyle = new(new Color("#59636E"), MarkerShape.VerticalBar);

    public static ChartFigure? Create(Section section, SubjectStyles styles)
    {
        var typed = section
            .Measurements.Where(measurement =>
                measurement is { IsOk: true, Result.Burst: { KeysMs.Count: > 0, Lists.Count: > 0 } }
            )
            .ToList();
        if (typed.Count == 0)
        {
            return null;
        }

        // For each language, the chart shows the largest file of the first shape.
        var shown = typed
            .GroupBy(measurement => measurement.Result.Language)
            .SelectMany(language =>
                language
                    .GroupBy(measurement => measurement.Family)
                    .First()
                    .GroupBy(measurement => measurement.Case)
                    .Last()
            )
            .ToList();
        var panels = PanelGrid.Of(
            [.. shown.Select(measurement => $"{measurement.Subject} on {measurement.Case}")],
            "ms after the last key",
            "diagnostics shown"
        );
        foreach (var (panel, measurement) in panels.Zip(shown))
        {
            var caseBursts = shown
                .Where(peer => peer.Case == measurement.Case)
                .Select(peer => peer.Result.Burst!)
                .ToList();
            Draw(panel, measurement.Result, caseBursts, styles.Of(measurement.Subject));
        }

        const string Note =
            "The sample whose total is the median. Each dot is a list as it arrived, stale ones too; where the "
            + "line dips, underlines were off the screen.";
        return new ChartFigure(
            Title([.. shown.Where(measurement => measurement.Case == shown[0].Case)]),
            Note,
            [.. styles.Legend(shown), ("key", KeyStyle)],
            panels
        );
    }

    /// <summary>
    /// Draws one subject's burst. The axes cover the bursts of all subjects on the case, so that their panels can be
    /// compared.
    /// </summary>
    private static void Draw(Panel panel, CaseResult result, List<Burst> caseBursts, Style style)
    {
        var burst = result.Burst!;
        var start = caseBursts.Min(peer => peer.KeysMs[0]);
        var end = Math.Max(0, caseBursts.Max(peer => peer.Lists[^1].Ms));
        var mostShown = Math.Max(1, caseBursts.SelectMany(peer => peer.Lists).Max(list => list.Shown));
        var margin = 0.03 * (end - start);
        panel.SetX(Scale.Linear(start - margin, end + margin, maxTicks: 6));
        var y = Scale.Linear(0, 1.08 * mostShown, maxTicks: 6);
        panel.SetY(
            y with
            {
                Min = -0.14 * mostShown,
                Ticks = [.. y.Ticks.Where(tick => double.IsInteger(tick.Position))],
            }
        );
        foreach (var key in burst.KeysMs)
        {
            panel.AddLine(
                new Coordinates(key, -0.12 * mostShown),
                new Coordinates(key, -0.04 * mostShown),
                KeyStyle.Color,
                width: 1.5f
            );
        }

        // A burst begins with the diagnostics that the previous burst left on screen. Its own last list stands in for
        // them.
        Coordinates[] arrivals = [.. burst.Lists.Select(list => new Coordinates(list.Ms, list.Shown))];
        Coordinates[] corners = [new(burst.KeysMs[0], burst.Lists[^1].Shown), .. arrivals];
        var steps = panel.Plot.Add.ScatterLine(corners, style.Color);
        steps.ConnectStyle = ConnectStyle.StepHorizontal;
        steps.LineWidth = 1.5f;
        panel.Plot.Add.ScatterPoints(arrivals, style.Color).MarkerSize = 5;
    }

    private static string Title(List<Measurement> subjects)
    {
        var timed = subjects
            .Where(measurement => measurement.Result.FirstMs is not null)
            .OrderBy(measurement => measurement.Result.FirstMs!.Median)
            .ToList();
        var extremes = timed
            .Take(1)
            .Concat(timed.TakeLast(1))
            .Distinct()
            .Select(measurement =>
                $"{Wording.Duration(measurement.Result.FirstMs!.Median)} with {measurement.Subject}"
            );
        return $"On {subjects[0].Case}, the last key's error shows after {Wording.List(extremes)}";
    }
}
