using FlyDiag.Input;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using ScottPlot;

namespace FlyDiag.Reporting.Charts;

/// <summary>Memory and time against the edits of a long session, with a line for each launch.</summary>
internal static class SoakChart
{
    public const string Name = "soak";

    public static Figure? Create(
        IEnumerable<(string Subject, string Case, Sample Sample)> samples,
        Func<string, Style> styleOf
    )
    {
        var cases = samples
            .Where(one => !one.Sample.Warmup && one.Sample.Reading(Leak.Resident) is not null)
            .GroupBy(one => (one.Subject, one.Case, one.Sample.Launch), one => one.Sample)
            .Select(launch => new Session(launch.Key.Subject, launch.Key.Case, [.. launch]))
            .GroupBy(session => session.Case)
            .ToList();
        if (cases.Count == 0)
        {
            return null;
        }

        var headings = cases.SelectMany(one => new[] { $"{one.Key}: memory, MB", $"{one.Key}: total, ms" });
        var panels = PanelGrid.Of([.. headings], "edits", "");
        foreach (var (pair, sessions) in panels.Chunk(2).Zip(cases))
        {
            Draw(pair[0], [.. sessions], sample => sample.Reading(Leak.Resident)!.Value / Limits.Megabyte, styleOf);
            Draw(pair[1], [.. sessions], sample => sample.TotalMs, styleOf);
        }

        var subjects = cases.SelectMany(sessions => sessions).Select(session => session.Subject).Distinct();
        return new Figure(
            Title(cases[^1]),
            "Each line is one fresh process, after its warm-up. A leak is a floor that goes on rising.",
            [.. subjects.Select(subject => (subject, styleOf(subject)))],
            panels
        );
    }

    private static void Draw(
        Panel panel,
        List<Session> sessions,
        Func<Sample, double> read,
        Func<string, Style> styleOf
    )
    {
        var most = sessions.SelectMany(session => session.Samples).Max(read);
        panel.SetX(Scale.Linear(0, sessions.Max(session => session.Samples.Count), maxTicks: 6));
        panel.SetY(Scale.Linear(0, 1.08 * most, maxTicks: 6));
        foreach (var session in sessions)
        {
            Coordinates[] points = [.. session.Samples.Select((one, edit) => new Coordinates(edit + 1, read(one)))];
            panel.Plot.Add.ScatterLine(points, styleOf(session.Subject).Color).LineWidth = 1.2f;
        }
    }

    private static string Title(IGrouping<string, Session> sessions)
    {
        var leaks =
            from launches in sessions.GroupBy(session => session.Subject)
            let leak = MetricCatalog
                .ValuesOf([.. launches.Select(launch => new LaunchSide(launch.Samples))])
                .GetValueOrDefault(Leak.Key)
            where leak is not null
            select $"{Wording.Bytes(leak.Median)} with {launches.Key}";
        return $"On {sessions.Key}, each edit keeps {Wording.List(leaks.DefaultIfEmpty("an unknown amount"))}";
    }

    private sealed record Session(string Subject, string Case, List<Sample> Samples);
}
