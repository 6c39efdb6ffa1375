using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using static FlyDiag.Results.Exporting.MarkdownText;

namespace FlyDiag.Results.Exporting;

/// <summary>Writes one commit's results as Markdown, with a table for each machine and engine.</summary>
internal static class MarkdownExport
{
    public static string Write(IReadOnlyList<Run> runs)
    {
        var commit = runs[^1].Commit;
        List<string> lines = [$"## {Escape($"{commit.Name} {commit.Title}")}"];
        foreach (var table in ExportRow.Of(runs).GroupBy(row => (row.Machine, row.Key.Engine)))
        {
            var (machine, engine) = table.Key;
            var dirty = table.Any(row => row.Point.Commit.Dirty) ? " Includes uncommitted changes." : "";
            var metrics = MetricCatalog
                .Headlines.Where(metric => !metric.IsCounted || table.Any(row => row.Key.Metric == metric.Name))
                .ToList();
            lines.AddRange([
                "",
                "Medians in ms, with their intervals; "
                    + $"measured by {Escape(engine)} on {Escape(machine.Name ?? machine.Cpu)}.{dirty}",
                "",
                $"| case | subject |{string.Concat(metrics.Select(metric => $" {Heading(metric)} |"))}",
                $"| --- | --- |{string.Concat(metrics.Select(_ => " ---: |"))}",
                .. table
                    .GroupBy(row => (row.Key.Case, row.Key.Subject))
                    .Select(caseRows =>
                        $"| {Escape(caseRows.Key.Case)} | {Escape(caseRows.Key.Subject)} |"
                        + string.Concat(metrics.Select(metric => $" {Cell(caseRows, metric)} |"))
                    ),
            ]);
        }

        return string.Join('\n', lines) + "\n";
    }

    private static string Heading(MetricDefinition metric) =>
        Escape(metric.Unit == MetricUnit.Milliseconds ? metric.Name : $"{metric.Name}, {metric.Unit.Name}");

    private static string Cell(IEnumerable<ExportRow> caseRows, MetricDefinition metric) =>
        caseRows.FirstOrDefault(row => row.Key.Metric == metric.Name)?.Point switch
        {
            null => "",
            { Value: { } time } point =>
                $"{Numbers.Rounded(time.Median)} ({Numbers.Rounded(time.Low)} to {Numbers.Rounded(time.High)})"
                    + (point.Flags is null ? "" : $", flagged {Escape(point.Flags)}"),
            var failed => ResultJson.NameOf(failed.Status),
        };
}
