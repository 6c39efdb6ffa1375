using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;
using ScottPlot;

namespace FlyDiag.Reporting.Charts;

/// <summary>One burst of typing for each subject: the keys, and each list as it arrived.</summary>
internal static class BurstChart
{
    private static readonly Style KeyStyle = new(new Color("#59636E"), MarkerShape.VerticalBar);

    public static Figure? Create(Section section, SubjectStyles styles)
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

        // The largest file of each language's first shape.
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
            var rivals = shown
                .Where(other => other.Case == measurement.Case)
                .Select(other => other.Result.Burst!)
                .ToList();
            Draw(panel, measurement.Result, rivals, styles.Of(measurement.Subject));
        }

        const string Note =
            "The sample whose total is the median. Each dot is a list as it arrived, stale ones too; where the "
            + "line dips, underlines were off the screen.";
        return new Figure(
            Title([.. shown.Where(measurement => measurement.Case == shown[0].Case)]),
            Note,
            [.. styles.Legend(shown), ("key", KeyStyle)],
            panels
        );
    }

    private static void Draw(Panel panel, CaseResult result, List<Burst> rivals, Style style)
    {
        var burst = result.Burst!;
        var start = rivals.Min(one => one.KeysMs[0]);
        var end = Math.Max(0, rivals.Max(one => one.Lists[^1].Ms));
        var most = Math.Max(1, rivals.SelectMany(one => one.Lists).Max(list => list.Shown));
        var margin = 0.03 * (end - start);
        panel.SetX(Scale.Linear(start - margin, end + margin, maxTicks: 6));
        var y = Scale.Linear(0, 1.08 * most, maxTicks: 6);
        panel.SetY(y with { Min = -0.14 * most, Ticks = [.. y.Ticks.Where(tick => double.IsInteger(tick.Position))] });
        foreach (var key in burst.KeysMs)
        {
            panel.AddLine(
                new Coordinates(key, -0.12 * most),
                new Coordinates(key, -0.04 * most),
                KeyStyle.Color,
                width: 1.5f
            );
        }

        // The burst begins with the list that the last one ended with.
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
        var ends = timed
            .Take(1)
            .Concat(timed.TakeLast(1))
            .Distinct()
            .Select(measurement =>
                $"{Wording.Duration(measurement.Result.FirstMs!.Median)} with {measurement.Subject}"
            );
        return $"On {subjects[0].Case}, the last key's error shows after {Wording.List(ends)}";
    }
}
