using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using static FlyDiag.Results.Exporting.MarkdownText;

namespace FlyDiag.Results.Exporting;

/// <summary>Writes one commit's results as Markdown, with tables for each machine and engine.</summary>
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
            var measured = MetricCatalog.All.Where(metric => table.Any(row => row.Key.Metric == metric.Name)).ToList();
            var headlines = MetricCatalog.Headlines.Where(metric => !metric.IsCounted || measured.Contains(metric));
            lines.AddRange([
                "",
                "Medians in ms, with their intervals; "
                    + $"measured by {Escape(engine)} on {Escape(machine.Name ?? machine.Cpu)}.{dirty}",
                "",
                .. TableOf(table, [.. headlines]),
            ]);
            if (measured.FindAll(metric => !metric.IsHeadline) is { Count: > 0 } others)
            {
                var otherRows = table.Where(row => !MetricCatalog.Of(row.Key.Metric).IsHeadline);
                lines.AddRange(["", "The other metrics:", "", .. TableOf(otherRows, others)]);
            }
        }

        return string.Join('\n', lines) + "\n";
    }

    /// <summary>
    /// Returns the lines of a table with a row for each case and subject, and a column for each metric.
    /// </summary>
    private static IEnumerable<string> TableOf(IEnumerable<ExportRow> rows, List<MetricDefinition> metrics)
    {
        yield return $"| case | subject |{string.Concat(metrics.Select(metric => $" {Heading(metric)} |"))}";
        yield return $"| --- | --- |{string.Concat(metrics.Select(_ => " ---: |"))}";
        foreach (var caseRows in rows.GroupBy(row => (row.Key.Case, row.Key.Subject)))
        {
            var cells = string.Concat(metrics.Select(metric => $" {Cell(caseRows, metric)} |"));
            yield return $"| {Escape(caseRows.Key.Case)} | {Escape(caseRows.Key.Subject)} |{cells}";
        }
    }

    private static string Heading(MetricDefinition metric)
    {
        var isPlainTime = metric.Unit == MetricUnit.Milliseconds && metric.RateSuffix == "";
        return Escape(isPlainTime ? metric.Name : $"{metric.Name}, {metric.Unit.Name}{metric.RateSuffix}");
    }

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
