using FlyDiag.Input;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using ScottPlot;

namespace FlyDiag.Reporting.Charts;

/// <summary>The chart of memory and time over the edits of a soak, with a line for each launch.</summary>
internal static class SoakChart
{
    public const string Name = "soak";

    public static ChartFigure? Create(
        IEnumerable<(string Subject, string Case, Sample Sample)> samples,
        Func<string, Style> styleOf
    )
    {
        var cases = samples
            .Where(entry => !entry.Sample.Warmup && entry.Sample.Reading(Leak.Resident) is not null)
            .GroupBy(entry => (entry.Subject, entry.Case, entry.Sample.Launch), entry => entry.Sample)
            .Select(launch => new SoakLaunch(launch.Key.Subject, launch.Key.Case, [.. launch]))
            .GroupBy(launch => launch.Case)
            .ToList();
        if (cases.Count == 0)
        {
            return null;
        }

        var headings = cases.SelectMany(soak => new[] { $"{soak.Key}: memory, MB", $"{soak.Key}: total, ms" });
        var panels = PanelGrid.Of([.. headings], "edits", "");
        foreach (var (casePanels, launches) in panels.Chunk(2).Zip(cases))
        {
            Draw(
                casePanels[0],
                [.. launches],
                sample => sample.Reading(Leak.Resident)!.Value / Limits.Megabyte,
                styleOf
            );
            Draw(casePanels[1], [.. launches], sample => sample.TotalMs, styleOf);
        }

        var subjects = cases.SelectMany(launches => launches).Select(launch => launch.Subject).Distinct();
        return new ChartFigure(
            Title(cases[^1]),
            "Each line is one fresh process, after its warm-up. A leak is a floor that goes on rising.",
            [.. subjects.Select(subject => (subject, styleOf(subject)))],
            panels
        );
    }

    private static void Draw(
        Panel panel,
        List<SoakLaunch> launches,
        Func<Sample, double> read,
        Func<string, Style> styleOf
    )
    {
        var most = launches.SelectMany(launch => launch.Samples).Max(read);
        panel.SetX(Scale.Linear(0, launches.Max(launch => launch.Samples.Count), maxTicks: 6));
        panel.SetY(Scale.Linear(0, 1.08 * most, maxTicks: 6));
        foreach (var launch in launches)
        {
            Coordinates[] points =
            [
                .. launch.Samples.Select((sample, edit) => new Coordinates(edit + 1, read(sample))),
            ];
            panel.Plot.Add.ScatterLine(points, styleOf(launch.Subject).Color).LineWidth = 1.2f;
        }
    }

    private static string Title(IGrouping<string, SoakLaunch> launches)
    {
        var leaks =
            from subjectLaunches in launches.GroupBy(launch => launch.Subject)
            let leak = MetricCatalog
                .ValuesOf([.. subjectLaunches.Select(launch => new LaunchSide(launch.Samples))])
                .GetValueOrDefault(Leak.Key)
            where leak is not null
            select $"{Wording.Bytes(leak.Median)} with {subjectLaunches.Key}";
        return $"On {launches.Key}, each edit keeps {Wording.List(leaks.DefaultIfEmpty("an unknown amount"))}";
    }

    /// <summary>The samples of one subject's soak on one case, in one launch.</summary>
    private sealed record SoakLaunch(string Subject, string Case, List<Sample> Samples);
}
