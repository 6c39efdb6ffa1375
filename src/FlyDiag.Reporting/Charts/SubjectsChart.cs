using FlyDiag.Input;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using ScottPlot;

namespace FlyDiag.Reporting.Charts;

/// <summary>
/// The chart of what the subjects cost besides latency, side by side: start-up, CPU time and peak memory.
/// </summary>
internal static class SubjectsChart
{
    private sealed record Cost(string Name, string Unit, Func<SubjectInfo, Estimate?> Of);

    public static ChartFigure? Create(Section section, SubjectStyles styles)
    {
        var subjects = section.Subjects.ToList();
        var cpu = CpuOnSharedCase(section);
        Cost[] all =
        [
            new("Start-up", "ms", Section.Startup),
            new("CPU time per sample", "ms", subject =>
                WithoutInterval(cpu.FirstOrDefault(measurement => measurement.Subject == subject.Name)?.Result.CpuMs)
            ),
            new("Peak memory", "MB", subject => WithoutInterval((double?)subject.PeakMemoryBytes / Limits.Megabyte)),
        ];
        var costs = all.Where(cost => subjects.Any(subject => cost.Of(subject) is not null)).ToList();
        if (subjects.Count < 2 || costs.Count == 0)
        {
            return null;
        }

        var layout = new RowLayout<SubjectInfo>(subjects, subject => subject.Name);
        var panels = layout.Panels(
            costs,
            cost => cost.Name,
            (subject, cost) => cost.Of(subject) is { } value ? Amount(cost, value.Median) : "unknown",
            ""
        );
        foreach (var (panel, cost) in panels.Zip(costs))
        {
            panel.XLabel = cost.Unit;
            panel.SetX(Scale.Linear(0, 1.02 * layout.Bounds(cost.Of).DefaultIfEmpty().Max(), maxTicks: 4));
            foreach (var (subject, y) in layout.Lines)
            {
                if (cost.Of(subject) is { } value)
                {
                    panel.AddBox(
                        new CoordinateRect(0, value.Median, y - 0.45, y + 0.45),
                        styles.Of(subject.Name).Color
                    );
                    panel.AddLine(new(value.Low, y), new(value.High, y), Colors.Black, 1.2f);
                }
            }
        }

        var note =
            "Start-up runs from launch to the first diagnostic; its line spans the launches. "
            + "CPU time and memory are the whole process tree's."
            + (
                cpu.Count == 0
                    ? ""
                    : $" CPU time is on {Wording.List(cpu.Select(measurement => measurement.Case).Distinct())}."
            );
        return new ChartFigure(Title(subjects, costs), note, [], panels);
    }

    /// <summary>
    /// Returns, for each language, the measurements of the largest case that the most subjects finished. CPU times of
    /// different cases cannot be compared.
    /// </summary>
    private static List<Measurement> CpuOnSharedCase(Section section) =>
        [
            .. section
                .Measurements.Where(measurement => measurement.IsOk && measurement.Result.CpuMs is not null)
                .GroupBy(measurement => measurement.Result.Language)
                .SelectMany(language =>
                    language
                        .GroupBy(measurement => measurement.Case)
                        .MaxBy(subjects => (subjects.Count(), subjects.First().Result.Lines))!
                ),
        ];

    private static string Title(List<SubjectInfo> subjects, List<Cost> costs) =>
        string.Join(
            "; ",
            costs.Select(cost =>
            {
                var values = subjects.Select(cost.Of).OfType<Estimate>().Select(value => value.Median).ToList();
                var (least, most) = (Amount(cost, values.Min()), Amount(cost, values.Max()));
                var name =
                    cost == costs[0] || cost.Name.StartsWith("CPU", StringComparison.Ordinal)
                        ? cost.Name
                        : cost.Name.ToLowerInvariant();
                return least == most ? $"{name} is {most}" : $"{name} is {Numbers.Rounded(values.Min())} to {most}";
            })
        );

    private static string Amount(Cost cost, double value) => $"{Numbers.Rounded(value)} {cost.Unit}";

    private static Estimate? WithoutInterval(double? value) =>
        value is { } known ? new Estimate(known, known, known) : null;
}
