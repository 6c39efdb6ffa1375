using FlyDiag.Results.Model;
using static FlyDiag.Results.Exporting.MarkdownText;

namespace FlyDiag.Results.Exporting;

/// <summary>One commit's results as a table for each machine and engine.</summary>
internal static class MarkdownExport
{
    public static string Write(IReadOnlyList<Run> runs)
    {
        var commit = runs[^1].Commit;
        List<string> lines = [$"## {Escape($"{commit.Name} {commit.Title}")}"];
        foreach (var table in Figure.Of(runs).GroupBy(figure => (figure.Machine, figure.Key.Engine)))
        {
            var (machine, engine) = table.Key;
            var dirty = table.Any(figure => figure.Point.Commit.Dirty) ? " Includes uncommitted changes." : "";
            lines.AddRange([
                "",
                "Medians in ms, with their intervals; "
                    + $"measured by {Escape(engine)} on {Escape(machine.Name ?? machine.Cpu)}.{dirty}",
                "",
                "| case | subject | first | total |",
                "| --- | --- | ---: | ---: |",
                .. table
                    .GroupBy(figure => (figure.Key.Case, figure.Key.Subject))
                    .Select(row =>
                        $"| {Escape(row.Key.Case)} | {Escape(row.Key.Subject)} | {Cell(row, Metric.First)} | "
                        + $"{Cell(row, Metric.Total)} |"
                    ),
            ]);
        }

        return string.Join('\n', lines) + "\n";
    }

    private static string Cell(IEnumerable<Figure> row, Metric metric) =>
        row.FirstOrDefault(figure => figure.Key.Metric == metric)?.Point switch
        {
            null => "",
            { Value: { } time } point =>
                $"{Numbers.Rounded(time.Median)} ({Numbers.Rounded(time.Low)} to {Numbers.Rounded(time.High)})"
                    + (point.Flags is null ? "" : $", flagged {Escape(point.Flags)}"),
            var failed => ResultJson.NameOf(failed.Status),
        };
}
