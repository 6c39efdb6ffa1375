using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using ScottPlot;

namespace FlyDiag.Reporting.Charts;

/// <summary>
/// The chart of the phases that a pass spends its time in, for each file size. The bars show shares and not times,
/// since the largest file takes hundreds of times as long as the smallest.
/// </summary>
internal static class PhaseChart
{
    /// <summary>The legend omits a phase that never reaches this share, which is about half a pixel of a bar.</summary>
    private const double SmallestVisibleShare = 0.002;

    private static readonly Color OtherPhase = new("#777777");

    /// <summary>
    /// The known phases, in the order in which a pass runs them. The colours are from Paul Tol's light set, which no
    /// subject uses.
    /// </summary>
    private static readonly OrderedDictionary<string, Color> Phases = new()
    {
        ["parse"] = new("#EEDD88"),
        ["analysis"] = new("#77AADD"),
        ["analyzers"] = new("#FFAABB"),
        ["walk"] = new("#EE8866"),
        ["held_back"] = new("#AAAA00"),
        ["quick_fixes"] = new("#44BB99"),
        ["publishing"] = new("#BBBBBB"),
    };

    public static ChartFigure? Create(Section section)
    {
        var shown = section
            .Measurements.Where(measurement => measurement.IsOk && SumOfPhases(measurement) > 0)
            .ToList();
        if (shown.Count == 0)
        {
            return null;
        }

        var phases = InOrder(
            shown.SelectMany(measurement =>
                PhasesOf(measurement).Where(phase => phase.Value > 0).Select(phase => phase.Key)
            )
        );
        var subjects = shown.Select(measurement => measurement.Subject).ToHashSet();
        var listed = section
            .Measurements.Where(measurement =>
                measurement.IsOk ? SumOfPhases(measurement) > 0 : subjects.Contains(measurement.Subject)
            )
            .ToList();
        var scenarios = listed.Select(measurement => measurement.Result.Scenario).Distinct().ToList();
        var bars = listed.GroupBy(measurement => (File: FileOf(measurement), measurement.Subject)).ToList();
        var layout = new RowLayout<IGrouping<(string File, string Subject), Measurement>>(bars, bar => bar.Key.File);
        var panels = layout.Panels(
            scenarios,
            scenario => scenario ?? "",
            (bar, scenario) => FindScenario(bar, scenario) is { } found ? Value(found) : "",
            "share of the pass"
        );
        foreach (var (panel, scenario) in panels.Zip(scenarios))
        {
            panel.SetX(
                Scale.Linear(0, 100, maxTicks: panel.DataWidth < 220 ? 2 : 5, share => $"{Wording.Exact(share)}%")
            );
            foreach (var (bar, y) in layout.Lines)
            {
                if (FindScenario(bar, scenario) is { IsOk: true } measurement)
                {
                    AddStack(panel, measurement, phases, y);
                }
            }
        }

        const string Note =
            "Each phase's median, as the subject itself reports it. The time beside a bar is their sum.";
        var visible = phases.Where(phase =>
            shown.Any(measurement => Share(measurement, phase) >= SmallestVisibleShare)
        );
        return new ChartFigure(
            Title(shown),
            Note + layout.LeftOutNote,
            [.. visible.Select(phase => (Name(phase), new Style(ColorOf(phase))))],
            panels
        );
    }

    /// <summary>Sorts the known phases in the order of a pass, followed by any others by name.</summary>
    public static List<string> InOrder(IEnumerable<string> phases) =>
        [
            .. phases
                .Distinct()
                .OrderBy(phase => Phases.IndexOf(phase) is >= 0 and var place ? place : Phases.Count)
                .ThenBy(phase => phase, StringComparer.Ordinal),
        ];

    public static string Name(string phase) => phase.Replace('_', ' ');

    private static void AddStack(Panel panel, Measurement measurement, List<string> phases, double y)
    {
        const double HalfHeight = 0.42;
        var left = 0.0;
        foreach (var phase in phases)
        {
            var right = left + (100 * Share(measurement, phase));
            panel.AddBox(new CoordinateRect(left, right, y - HalfHeight, y + HalfHeight), ColorOf(phase));
            left = right;
        }
    }

    private static string Title(List<Measurement> shown)
    {
        var largest = shown.Last(measurement => measurement.Family == shown[0].Family).Case;
        var subjects = shown.Where(measurement => measurement.Case == largest).Take(3).ToList();
        var phase = PhasesOf(subjects[0]).MaxBy(phase => phase.Value).Key;
        var shares = subjects.Select(subject =>
            $"{Wording.Percent(Share(subject, phase))} of {subject.Subject}'s pass"
        );
        var title = $"On {largest}, {Name(phase)} takes {Wording.List(shares)}";
        var walk = Share(subjects[0], "walk");
        return phase != "walk" && walk > 0
            ? $"{title}; the element walk takes {Wording.Percent(walk)} of {subjects[0].Subject}'s"
            : title;
    }

    private static string Value(Measurement measurement)
    {
        var outcome = measurement.IsOk
            ? Wording.Duration(SumOfPhases(measurement))
            : ResultJson.NameOf(measurement.Result.Status);
        return $"{TextStyle.Label.Fit(measurement.Subject, width: 140)}, {outcome}";
    }

    private static Measurement? FindScenario(IEnumerable<Measurement> bar, string? scenario) =>
        bar.FirstOrDefault(measurement => measurement.Result.Scenario == scenario);

    private static string FileOf(Measurement measurement) =>
        measurement.Case.EndsWith($"/{measurement.Result.Scenario}", StringComparison.Ordinal)
            ? measurement.Case[..measurement.Case.LastIndexOf('/')]
            : measurement.Case;

    private static Color ColorOf(string phase) => Phases.GetValueOrDefault(phase, OtherPhase);

    private static IEnumerable<KeyValuePair<string, double>> PhasesOf(Measurement measurement) =>
        measurement.Result.Attribution?.PhasesMs.AsEnumerable() ?? [];

    private static double SumOfPhases(Measurement measurement) => PhasesOf(measurement).Sum(phase => phase.Value);

    private static double Share(Measurement measurement, string phase) =>
        measurement.Result.Attribution!.PhasesMs.GetValueOrDefault(phase) / SumOfPhases(measurement);
}
