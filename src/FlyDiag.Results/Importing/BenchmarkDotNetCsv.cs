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

    /// <summary>The job's columns end with this one, and the parameters follow.</summary>
    private const string LastOfJob = "WarmupCount";

    private static readonly string[] NoParameters = ["Namespace", "Type", "Method", "Job", "Runtime", "Categories"];

    public static IEnumerable<string> TellingColumns => ["Mean", "Target_Method", Stage];

    /// <summary>Null for any other table.</summary>
    public static BenchmarkDotNetReport? Read(CsvTable table)
    {
        var mean = table.Header.ToList().FindIndex(name => MeanHeading().IsMatch(name));
        var isReport =
            table.Column("Method") is not null
            && mean >= 0
            && table.Column("value", "total_ms", "ms", "first_ms") is null;
        return table.Column(Stage) is not null && table.Column("Target_Method") is not null
                ? new(null, [.. Measurements(table)])
            : isReport ? new(null, [.. Report(table, mean)])
            : null;
    }

    private static IEnumerable<Benchmark> Report(CsvTable table, int mean)
    {
        var median = table.Header.ToList().FindIndex(name => name.Split(" [")[0] == "Median");
        var error = table.Header.ToList().FindIndex(name => name.Split(" [")[0] == "Error");
        var times = Nanoseconds(table, median >= 0 ? median : mean);
        var errors = error >= 0 ? Nanoseconds(table, error) : new double?[times.Length];
        var parameters = Enumerable
            .Range(0, mean)
            .Skip((table.Column(LastOfJob) ?? -1) + 1)
            .Where(column => !NoParameters.Contains(table.Header[column]))
            .ToList();
        var type = ReportEnding().Replace(Path.GetFileNameWithoutExtension(table.Path), "");
        return table.Rows.Select(
            (row, index) =>
                BenchmarkOf(
                    Cell(row, "Type") is { } own ? $"{Cell(row, "Namespace")}.{own}".TrimStart('.') : type,
                    Cell(row, "Method") ?? throw table.Refusal(row, "column 'Method' is empty"),
                    JobOf(row),
                    string.Join(
                        '&',
                        parameters
                            .Where(column => row[column] is not (null or "?"))
                            .Select(column => $"{table.Header[column]}={row[column]}")
                    ),
                    times[index] is { } time
                        ? new Summary(null, N: 1, time - errors[index], time, time + errors[index])
                        : null
                )
        );

        string? Cell(Row row, string name) => row[table.Column(name)];

        // A made-up name is dropped later, and the runtime is then what tells two jobs apart.
        string JobOf(Row row) =>
            Cell(row, "Job") is not { } job ? "DefaultJob"
            : job.StartsWith("Job-", StringComparison.Ordinal) && Cell(row, "Runtime") is { } runtime
                ? $"{job}(Runtime={runtime})"
            : job;
    }

    private static IEnumerable<Benchmark> Measurements(CsvTable table)
    {
        var nanoseconds = CsvNumbers.Read(table, table.Column("Measurement_Nanoseconds"));
        var operations = CsvNumbers.Read(table, table.Column("Measurement_Operations"));
        return
        [
            .. from entry in table.Rows.Index()
            let row = entry.Item
            let type = $"{Cell(row, "Target_Namespace")}.{Cell(row, "Target_Type")}".TrimStart('.')
            group entry by (
                Type: type,
                Method: Cell(row, "Target_Method"),
                Job: Cell(row, "Job_Display") ?? Cell(row, "Job_Id"),
                Parameters: Cell(row, "Params")
            ) into rows
            let times = rows.Where(one => Cell(one.Item, Stage) == "Result").Select(one => TimeOf(one.Index)).ToArray()
            select BenchmarkOf(
                rows.Key.Type,
                rows.Key.Method ?? "",
                rows.Key.Job ?? "DefaultJob",
                rows.Key.Parameters ?? "",
                times.Length > 0 ? new Summary(times, null, null, null, null) : null
            ),
        ];

        string? Cell(Row row, string name) => row[table.Column(name)];

        double TimeOf(int index) =>
            nanoseconds[index] / operations[index] is { } time && double.IsFinite(time)
                ? time
                : throw table.Refusal(
                    table.Rows[index],
                    "has no Measurement_Nanoseconds, or no Measurement_Operations"
                );
    }

    private static Benchmark BenchmarkOf(
        string fullType,
        string method,
        string job,
        string parameters,
        Summary? summary
    )
    {
        var type = fullType.Split('.')[^1];
        var arguments =
            parameters.Length == 0
                ? ""
                : $"({string.Join(", ", parameters.Split('&').Select(one => string.Join(": ", one.Split('=', 2))))})";
        return new Benchmark(
            $"{type}.{method}: {job}",
            null,
            type,
            method,
            null,
            parameters,
            $"{fullType}.{method}{arguments}",
            summary,
            null
        );
    }

    /// <summary>The unit stands in each cell, or in the heading as "Mean [ns]".</summary>
    private static double?[] Nanoseconds(CsvTable table, int column)
    {
        var cells = table.Rows.Select(row => WithUnit().Match($"{row[column]}")).ToList();
        var numbers = CsvNumbers.Read(
            table.WithCells(column, [.. cells.Select(cell => cell.Groups["number"].Value)]),
            column
        );
        var ofHeading = table.Header[column].Split('[', ']').ElementAtOrDefault(1);
        return
        [
            .. numbers.Select(
                (number, index) =>
                    number is null
                        ? null
                        : number
                            * 1e6
                            * CsvResults.MsPerUnit(
                                table,
                                table.Rows[index],
                                cells[index].Groups["unit"] is { Success: true } unit
                                    ? unit.Value
                                    : ofHeading
                                        ?? throw table.Refusal(
                                            table.Rows[index],
                                            $"column '{table.Header[column]}' has no unit; if it is "
                                                + "milliseconds, call it total_ms"
                                        )
                            )
            ),
        ];
    }

    [GeneratedRegex(@"\AMean( \[\w+\])?\z")]
    private static partial Regex MeanHeading();

    [GeneratedRegex(@"-report\z")]
    private static partial Regex ReportEnding();

    [GeneratedRegex(@"\A(?<number>.*?)(?:(?<=[0-9])\s*(?<unit>\p{L}+))?\z", RegexOptions.Singleline)]
    private static partial Regex WithUnit();
}
