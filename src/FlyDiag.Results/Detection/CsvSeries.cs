using System.Text.RegularExpressions;
using FlyDiag.Input;
using FlyDiag.Results.Csv;

namespace FlyDiag.Results.Detection;

/// <summary>
/// What was found in one column of a CSV file. Indices count the rows below the header from 0, empty rows aside.
/// </summary>
/// <param name="Gaps">Rows with no value, or with zero. They keep their index and take no part.</param>
public sealed partial record CsvSeries(int Rows, int Gaps, IReadOnlyList<ChangePoint> Steps, ChangePoint? NewestFarOff)
{
    /// <summary>Centuries of nightly runs. A series that is nothing but steps costs the square of its length.</summary>
    private const int MostRows = 100_000;

    private static readonly string[] ValueColumns = ["value", "total_ms", "ms"];

    /// <summary>
    /// Numeric columns that count rows rather than measure anything. Data frames leave theirs unnamed.
    /// </summary>
    private static readonly string[] Counters =
    [
        "",
        "#",
        "index",
        "row",
        "id",
        "run",
        "build",
        "commit",
        "date",
        "timestamp",
    ];

    private static readonly string[] NameColumns = ["subject", "case", "name", "benchmark", "metric"];

    /// <param name="column">Null picks <c>value</c>, or else the only column of measurements.</param>
    public static CsvSeries Analyse(string path, string? column)
    {
        var values = Read(path, column);
        var rows = Enumerable.Range(0, values.Length).Where(row => values[row] > 0).ToList();
        if (rows.Count == 0)
        {
            throw new InputException($"{path}: no row has a value above zero");
        }

        var times = rows.ConvertAll(row => values[row]!.Value);
        ChangePoint InRows(ChangePoint change) => change with { Index = rows[change.Index] };

        var steps = ChangePoints.In(times);
        var farOff = ChangePoints.NewestFarOff(times, steps);
        return new CsvSeries(
            values.Length,
            values.Length - rows.Count,
            [.. steps.Select(InRows)],
            farOff is null ? null : InRows(farOff)
        );
    }

    internal static double?[] Read(string path, string? column)
    {
        var table = CsvTable.Parse(
            path,
            TextFile.Read(path, Limits.DataFileBytes),
            column is null ? ValueColumns : [column]
        );
        var chosen = (column is null ? table.Column(ValueColumns) ?? OnlyMeasurements(table) : table.Column(column))
            ?? throw new InputException(
                $"{path}: {(column is null ? "name the column to read with --column" : $"no column '{column}'")}; "
                    + $"it has {string.Join(", ", table.Header.Where(name => name.Length > 0))}"
            );
        RefuseSeveralSeries(table);
        if (table.Rows.Count > MostRows)
        {
            throw new InputException($"{path}: a series is limited to {MostRows} rows");
        }

        var units =
            table.Header.Count > 1 && table.Rows[0].Cells.All(cell => Unit().IsMatch(cell)) ? table.Rows[0] : null;
        var summary = table.Rows.Count(IsSummary) == 1 && IsSummary(table.Rows[^1]) ? table.Rows[^1] : null;
        return CsvNumbers.Read(table.Without(units, summary), chosen);
    }

    /// <summary>A spreadsheet's closing sum would pass for a huge regression.</summary>
    private static bool IsSummary(CsvTable.Row row) =>
        CsvTable.KeyOf(row[0] ?? "") is "total" or "grandtotal" or "sum" or "average" or "mean" or "median";

    private static int? OnlyMeasurements(CsvTable table) =>
        Enumerable
            .Range(0, table.Header.Count)
            .Where(column =>
                !Counters.Contains(CsvTable.KeyOf(table.Header[column]))
                && table.Rows.Count(row => CsvNumbers.LooksNumeric(row[column] ?? "")) * 2 > table.Rows.Count
            )
            .ToList()
            is [var only]
            ? only
            : null;

    /// <summary>
    /// Rows of several benchmarks, read as one series, would give a step wherever the benchmark changes.
    /// </summary>
    private static void RefuseSeveralSeries(CsvTable table)
    {
        foreach (var column in NameColumns.Select(name => table.Column(name)).OfType<int>())
        {
            var names = table.Rows.Select(row => row[column]).OfType<string>().Distinct().Count();
            if (names > 1 && names * 2 <= table.Rows.Count)
            {
                throw new InputException(
                    $"{table.Path}: column '{table.Header[column]}' names {names} series; give each its own file, "
                        + "or 'flydiag import' it and run 'flydiag detect'"
                );
            }
        }
    }

    [GeneratedRegex(@"\A(|-|[nuµm]?s|\(\D*\)|\[\D*\])\z")]
    private static partial Regex Unit();
}
