using System.Text.RegularExpressions;
using FlyDiag.Results.Csv;
using Benchmark = FlyDiag.Results.Importing.BenchmarkDotNetReport.Benchmark;
using Row = FlyDiag.Results.Csv.CsvTable.Row;
using Summary = FlyDiag.Results.Importing.BenchmarkDotNetReport.Summary;

namespace FlyDiag.Results.Importing;

/// <summary>
/// Converts BenchmarkDotNet's <c>-report.csv</c> and <c>-measurements.csv</c> into the same model as its JSON report.
/// </summary>
internal static partial class BenchmarkDotNetCsv
{
    private const string StageColumn = "Measurement_IterationStage";

    /// <summary>The column names by which the header row is recognised.</summary>
    public static IEnumerable<string> HeaderNames => ["Mean", "Target_Method", StageColumn];

    /// <summary>Returns the report, or null if the table is neither kind of BenchmarkDotNet file.</summary>
    public static BenchmarkDotNetReport? Read(CsvTable table)
    {
        if (table.Column(StageColumn) is not null && table.Column("Target_Method") is not null)
        {
            return new BenchmarkDotNetReport(null, [.. ReadMeasurements(table)]);
        }

        return BenchmarkDotNetColumns.Of(table) is { } columns
            ? new BenchmarkDotNetReport(null, [.. ReadReport(table, columns)])
            : null;
    }

    private static IEnumerable<Benchmark> ReadReport(CsvTable table, BenchmarkDotNetColumns columns)
    {
        var times = columns.Times.ToList();

        // BenchmarkDotNet takes the separator from the locale, but by default writes numbers in the invariant culture.
        // So the separator is only the last resort for finding the decimal mark.
        var evidentMark = CsvNumbers.MarkShownBy(
            from row in table.Rows
            from column in times
            select WithUnit().Match($"{row[column]}").Groups["number"].Value
        );
        var (middle, error, parameters) = (columns.Median ?? columns.Mean, columns.Error, columns.Parameters.ToList());
        var type = ReportEnding().Replace(Path.GetFileNameWithoutExtension(table.Path), "");
        return table.Rows.Select(row =>
            BenchmarkOf(
                Cell(row, "Type") is { } rowType ? $"{Cell(row, "Namespace")}.{rowType}".TrimStart('.') : type,
                Cell(row, "Method") ?? throw table.Refusal(row, "column 'Method' is empty"),
                JobOf(row),
                [
                    .. parameters
                        .Where(column => row[column] is not (null or "?"))
                        .Select(column => $"{table.Header[column]}={row[column]}"),
                ],
                SummaryOf(row)
            )
        );

        string? Cell(Row row, string name) => row[columns.Description(name)];

        char? MarkOf(string number) =>
            evidentMark ?? (number.Contains('.', StringComparison.Ordinal) ? '.' : CsvNumbers.UsualMark(table, number));

        Summary? SummaryOf(Row row)
        {
            var margin = error is null ? null : Nanoseconds(table, row, error.Value, MarkOf);
            return Nanoseconds(table, row, middle, MarkOf) is { } time
                ? new Summary(null, N: 1, time - margin, time, time + margin)
                : null;
        }

        // A job name that BenchmarkDotNet generated is dropped later. Only the runtime then distinguishes two jobs.
        string JobOf(Row row)
        {
            if (Cell(row, "Job") is not { } job)
            {
                return "DefaultJob";
            }

            return job.StartsWith("Job-", StringComparison.Ordinal) && Cell(row, "Runtime") is { } runtime
                ? $"{job}(Runtime={runtime})"
                : job;
        }
    }

    private static List<Benchmark> ReadMeasurements(CsvTable table)
    {
        var nanoseconds = CsvNumbers.ReaderOf(table, table.Column("Measurement_Nanoseconds"));
        var operations = CsvNumbers.ReaderOf(table, table.Column("Measurement_Operations"));
        var rowsByBenchmark = table.Rows.GroupBy(row =>
            (
                Type: $"{Cell(row, "Target_Namespace")}.{Cell(row, "Target_Type")}".TrimStart('.'),
                Method: Cell(row, "Target_Method"),
                Job: Cell(row, "Job_Display") ?? Cell(row, "Job_Id"),
                Parameters: Cell(row, "Params")
            )
        );
        List<Benchmark> benchmarks = [];
        foreach (var rows in rowsByBenchmark)
        {
            var times = rows.Where(row => Cell(row, StageColumn) == "Result").Select(TimeOf).ToArray();
            benchmarks.Add(
                BenchmarkOf(
                    rows.Key.Type,
                    rows.Key.Method ?? "",
                    rows.Key.Job ?? "DefaultJob",
                    rows.Key.Parameters is { } parameters ? ParameterSeparator().Split(parameters) : [],
                    times.Length > 0 ? new Summary(times, null, null, null, null) : null
                )
            );
        }

        return benchmarks;

        string? Cell(Row row, string name) => row[table.Column(name)];

        double TimeOf(Row row) =>
            nanoseconds(row) / operations(row) is { } time && double.IsFinite(time)
                ? time
                : throw table.Refusal(row, "has no Measurement_Nanoseconds, or no Measurement_Operations");
    }

    private static Benchmark BenchmarkOf(
        string fullType,
        string method,
        string job,
        string[] parameters,
        Summary? summary
    )
    {
        var type = fullType.Split('.')[^1];
        var arguments =
            parameters.Length == 0
                ? ""
                : $"({string.Join(", ", parameters.Select(parameter => string.Join(": ", parameter.Split('=', 2))))})";
        return new Benchmark(
            $"{type}.{method}: {job}",
            null,
            type,
            method,
            null,
            string.Join('&', parameters),
            $"{fullType}.{method}{arguments}",
            summary,
            null
        );
    }

    /// <summary>
    /// Reads a time and converts it to nanoseconds. Its unit is in the cell, or in the heading, as in "Mean [ns]".
    /// </summary>
    private static double? Nanoseconds(CsvTable table, Row row, int column, Func<string, char?> markOf)
    {
        var cell = WithUnit().Match($"{row[column]}").Groups;
        if (CsvNumbers.Read(table, row, column, cell["number"].Value, markOf) is not { } number)
        {
            return null;
        }

        var unit = cell["unit"].Success
            ? cell["unit"].Value
            : table.Header[column].Split('[', ']').ElementAtOrDefault(1);
        return unit is null
            ? throw table.Refusal(
                row,
                $"column '{table.Header[column]}' has no unit; if it is milliseconds, call it total_ms"
            )
            : number * 1e6 * CsvResults.MsPerUnit(table, row, unit);
    }

    /// <summary>
    /// Matches an ampersand only before a name and "=", because a value may contain an ampersand too.
    /// </summary>
    [GeneratedRegex(@"&(?=\w+=)")]
    private static partial Regex ParameterSeparator();

    [GeneratedRegex(@"-report\z")]
    private static partial Regex ReportEnding();

    [GeneratedRegex(@"\A(?<number>.*?)(?:(?<=[0-9])\s*(?<unit>\p{L}+))?\z", RegexOptions.Singleline)]
    private static partial Regex WithUnit();
}
