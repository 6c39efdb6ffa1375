using System.Text.RegularExpressions;
using FlyDiag.Input;
using FlyDiag.Results.Csv;

namespace FlyDiag.Results.Detection;

/// <summary>
/// The steps that were found in one column of a CSV file. Indices count the rows below the header from 0, and skip
/// empty rows.
/// </summary>
/// <param name="Gaps">
/// The number of rows whose value is missing or zero. Such a row keeps its index, but is not analysed.
/// </param>
public sealed partial record CsvSeries(int Rows, int Gaps, IReadOnlyList<ChangePoint> Steps, ChangePoint? NewestFarOff)
{
    /// <summary>
    /// This many rows are centuries of nightly runs. There is a limit because a series that consists only of steps
    /// takes quadratic time.
    /// </summary>
    private const int MaxRows = 100_000;

    private static readonly string[] ValueColumns = ["value", "total_ms", "ms"];

    /// <summary>
    /// The names of numeric columns that identify rows and measure nothing. The empty name is listed because data
    /// frames export their index without a heading.
    /// </summary>
    private static readonly string[] RowNumberColumns =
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

    /// <summary>The names of columns that say which benchmark a row belongs to.</summary>
    private static readonly string[] NameColumns = ["subject", "case", "name", "benchmark", "metric"];

    /// <summary>Reads a column of a CSV file, and searches it for steps and for far-off newest values.</summary>
    /// <param name="column">
    /// The column's name. Null selects <c>value</c>, <c>total_ms</c> or <c>ms</c>, or else the only column of
    /// measurements.
    /// </param>
    public static CsvSeries Analyse(string path, string? column)
    {
        var values = Read(path, column);
        var rows = Enumerable.Range(0, values.Length).Where(row => values[row] > 0).ToList();
        if (rows.Count == 0)
        {
            throw new InputException($"{path}: no row has a value above zero");
        }

        var times = rows.ConvertAll(row => values[row]!.Value);
        ChangePoint WithRowIndex(ChangePoint change) => change with { Index = rows[change.Index] };

        var steps = ChangePoints.In(times);
        var farOff = ChangePoints.NewestFarOff(times, steps);
        return new CsvSeries(
            values.Length,
            values.Length - rows.Count,
            [.. steps.Select(WithRowIndex)],
            farOff is null ? null : WithRowIndex(farOff)
        );
    }

    /// <summary>
    /// Returns the column's value in each row. A leading row of units and a closing row of totals are left out.
    /// </summary>
    internal static double?[] Read(string path, string? column)
    {
        var table = CsvTable.Parse(
            path,
            TextFile.Read(path, Limits.DataFileBytes),
            column is null ? ValueColumns : [column]
        );
        var chosen = (
            column is null ? table.Column(ValueColumns) ?? SoleMeasurementColumn(table) : table.Column(column)
        )
            ?? throw new InputException(
                $"{path}: {(column is null ? "name the column to read with --column" : $"no column '{column}'")}; "
                    + $"it has {string.Join(", ", table.Header.Where(name => name.Length > 0))}"
            );
        RefuseSeveralSeries(table);
        if (table.Rows.Count > MaxRows)
        {
            throw new InputException($"{path}: a series is limited to {MaxRows} rows");
        }

        var unitsRow =
            table.Header.Count > 1 && table.Rows[0].Cells.All(cell => Unit().IsMatch(cell)) ? table.Rows[0] : null;
        var summaryRow = table.Rows.Count(IsSummary) == 1 && IsSummary(table.Rows[^1]) ? table.Rows[^1] : null;
        return CsvNumbers.Read(table.Without(unitsRow, summaryRow), chosen);
    }

    /// <summary>
    /// Recognises a spreadsheet's row of sums or averages. A closing sum would look like a huge regression.
    /// </summary>
    private static bool IsSummary(CsvTable.Row row) =>
        CsvTable.KeyOf(row[0] ?? "") is "total" or "grandtotal" or "sum" or "average" or "mean" or "median";

    /// <summary>
    /// Returns the only column that holds mostly numbers and is no row number, or null if there are none or several.
    /// </summary>
    private static int? SoleMeasurementColumn(CsvTable table)
    {
        var candidates = Enumerable.Range(0, table.Header.Count).Where(HoldsMeasurements).ToList();
        return candidates is [var only] ? only : null;

        bool HoldsMeasurements(int column) =>
            !RowNumberColumns.Contains(CsvTable.KeyOf(table.Header[column]))
            && table.Rows.Count(row => CsvNumbers.LooksNumeric(row[column] ?? "")) * 2 > table.Rows.Count;
    }

    /// <summary>
    /// Throws if the table mixes the rows of several benchmarks. Read as one series, they would show a step wherever
    /// the benchmark changes.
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

    /// <summary>Matches a cell in a row of units, such as "ms" or "[s]".</summary>
    [GeneratedRegex(@"\A(|-|[nuµm]?s|\(\D*\)|\[\D*\])\z")]
    private static partial Regex Unit();
}
