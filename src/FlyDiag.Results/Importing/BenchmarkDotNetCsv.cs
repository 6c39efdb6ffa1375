using System.Text.RegularExpressions;
using FlyDiag.Results.Csv;
using Benchmark = FlyDiag.Results.Importing.BenchmarkDotNetReport.Benchmark;
using Row = FlyDiag.Results.Csv.CsvTable.Row;
using Summary = FlyDiag.Results.Importing.BenchmarkDotNetReport.Summary;

namespace FlyDiag.Results.Importing;

/// <summary>
/// BenchmarkDotNet's <c>-report.csv</c> and <c>-measurements.csv</c>, as the report that its JSON would give.
/// </summary>
internal static partial class BenchmarkDotNetCsv
{
    private const string Stage = "Measurement_IterationStage";

    public static IEnumerable<string> TellingColumns => ["Mean", "Target_Method", Stage];

    /// <summary>Null for any other table.</summary>
    public static BenchmarkDotNetReport? Read(CsvTable table) =>
        table.Column(Stage) is not null && table.Column("Target_Method") is not null
            ? new(null, [.. Measurements(table)])
        : BenchmarkDotNetColumns.Of(table) is { } columns ? new(null, [.. Report(table, columns)])
        : null;

    private static IEnumerable<Benchmark> Report(CsvTable table, BenchmarkDotNetColumns columns)
    {
        var times = columns.Times.ToList();

        // The separator is the locale's, but the numbers are by default the invariant culture's.
        var shown = CsvNumbers.MarkShownBy(
            from row in table.Rows
            from column in times
            select WithUnit().Match($"{row[column]}").Groups["number"].Value
        );
        var (middle, error, parameters) = (columns.Median ?? columns.Mean, columns.Error, columns.Parameters.ToList());
        var type = ReportEnding().Replace(Path.GetFileNameWithoutExtension(table.Path), "");
        return table.Rows.Select(row =>
            BenchmarkOf(
                Cell(row, "Type") is { } own ? $"{Cell(row, "Namespace")}.{own}".TrimStart('.') : type,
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
            shown ?? (number.Contains('.', StringComparison.Ordinal) ? '.' : CsvNumbers.UsualMark(table, number));

        Summary? SummaryOf(Row row)
        {
            var margin = error is null ? null : Nanoseconds(table, row, error.Value, MarkOf);
            return Nanoseconds(table, row, middle, MarkOf) is { } time
                ? new Summary(null, N: 1, time - margin, time, time + margin)
                : null;
        }

        // A made-up name is dropped later, and the runtime is then what tells two jobs apart.
        string JobOf(Row row) =>
            Cell(row, "Job") is not { } job ? "DefaultJob"
            : job.StartsWith("Job-", StringComparison.Ordinal) && Cell(row, "Runtime") is { } runtime
                ? $"{job}(Runtime={runtime})"
            : job;
    }

    private static IEnumerable<Benchmark> Measurements(CsvTable table)
    {
        var nanoseconds = CsvNumbers.ReaderOf(table, table.Column("Measurement_Nanoseconds"));
        var operations = CsvNumbers.ReaderOf(table, table.Column("Measurement_Operations"));
        return
        [
            .. from row in table.Rows
            let type = $"{Cell(row, "Target_Namespace")}.{Cell(row, "Target_Type")}".TrimStart('.')
            group row by (
                Type: type,
                Method: Cell(row, "Target_Method"),
                Job: Cell(row, "Job_Display") ?? Cell(row, "Job_Id"),
                Parameters: Cell(row, "Params")
            ) into rows
            let times = rows.Where(one => Cell(one, Stage) == "Result").Select(TimeOf).ToArray()
            select BenchmarkOf(
                rows.Key.Type,
                rows.Key.Method ?? "",
                rows.Key.Job ?? "DefaultJob",
                rows.Key.Parameters is { } parameters ? BetweenParameters().Split(parameters) : [],
                times.Length > 0 ? new Summary(times, null, null, null, null) : null
            ),
        ];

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
                : $"({string.Join(", ", parameters.Select(one => string.Join(": ", one.Split('=', 2))))})";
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

    /// <summary>The unit stands in each cell, or in the heading as "Mean [ns]".</summary>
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

    /// <summary>A value may hold an ampersand too.</summary>
    [GeneratedRegex(@"&(?=\w+=)")]
    private static partial Regex BetweenParameters();

    [GeneratedRegex(@"-report\z")]
    private static partial Regex ReportEnding();

    [GeneratedRegex(@"\A(?<number>.*?)(?:(?<=[0-9])\s*(?<unit>\p{L}+))?\z", RegexOptions.Singleline)]
    private static partial Regex WithUnit();
}
