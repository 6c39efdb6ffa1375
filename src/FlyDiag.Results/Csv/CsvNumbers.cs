using System.Globalization;
using System.Text.RegularExpressions;

namespace FlyDiag.Results.Csv;

/// <summary>
/// Reads a column's numbers with a decimal point or a decimal comma, whichever the file shows that it uses.
/// </summary>
internal static partial class CsvNumbers
{
    private static readonly HashSet<string> Missing = new(
        ["", "-", "na", "n/a", "#n/a", "nan", "null", "none"],
        StringComparer.OrdinalIgnoreCase
    );

    public static bool IsMissing(string cell) => Missing.Contains(Clean(cell));

    public static bool LooksNumeric(string cell) =>
        WithPoint().IsMatch(Clean(cell)) || WithComma().IsMatch(Clean(cell));

    /// <summary>One for each row, none negative; null where the cell is empty or says that there is no value.</summary>
    public static double?[] Read(CsvTable table, int? column) => [.. table.Rows.Select(ReaderOf(table, column))];

    /// <summary>The same, a row at a time.</summary>
    public static Func<CsvTable.Row, double?> ReaderOf(CsvTable table, int? column)
    {
        if (column is null)
        {
            return _ => null;
        }

        var shown = new Lazy<char?>(() =>
            MarkShownBy(table.Rows.Select(row => row[column] ?? ""))
            ?? MarkShownBy(table.Rows.SelectMany(row => row.Cells))
        );
        Func<string, char?> markOf = cell => shown.Value ?? UsualMark(table, cell);
        return row => Read(table, row, column.Value, row[column] ?? "", markOf);
    }

    /// <param name="number">The cell, or its number alone.</param>
    /// <param name="markOf">The decimal mark of a number that can be read in both ways; null to refuse it.</param>
    public static double? Read(CsvTable table, CsvTable.Row row, int column, string number, Func<string, char?> markOf)
    {
        var cell = Clean(number);
        if (Missing.Contains(cell))
        {
            return null;
        }

        Exception Refusal(string cause) =>
            table.Refusal(row, $"'{row[column]}' in column '{table.Header[column]}' {cause}");
        var (point, comma) = (WithPoint().IsMatch(cell), WithComma().IsMatch(cell));
        var mark = (point, comma) switch
        {
            (false, false) => throw Refusal("is not a number"),
            (true, false) => '.',
            (false, true) => ',',
            _ when !cell.AsSpan().ContainsAny('.', ',') => '.',
            _ => markOf(cell)
                ?? throw Refusal(
                    "may hold a decimal mark or a thousands separator; drop the separators, or add a decimal place"
                ),
        };
        var value = double.Parse(
            cell.Replace(mark == '.' ? "," : ".", "", StringComparison.Ordinal).Replace(',', '.'),
            CultureInfo.InvariantCulture
        );
        return value >= 0 && double.IsFinite(value) ? value : throw Refusal(value < 0 ? "is negative" : "is too large");
    }

    /// <summary>
    /// Semicolons go with decimal commas, and other separators with points. A mark that goes against this is not
    /// guessed at.
    /// </summary>
    public static char? UsualMark(CsvTable table, string cell)
    {
        var usual = table.Separator == ';' && table.Header.Count > 1 ? ',' : '.';
        return cell.Contains(usual, StringComparison.Ordinal) ? usual : null;
    }

    /// <summary>From the cells that can be read in only one way, if they agree.</summary>
    public static char? MarkShownBy(IEnumerable<string> cells)
    {
        var readings = cells
            .Select(Clean)
            .Select(cell => (Point: WithPoint().IsMatch(cell), Comma: WithComma().IsMatch(cell)));
        return readings.Where(reading => reading.Point != reading.Comma).Distinct().ToList() is [var only]
            ? (only.Point ? '.' : ',')
            : null;
    }

    private static string Clean(string cell) => GroupingSpace().Replace(cell.Trim().Replace('\u2212', '-'), "");

    [GeneratedRegex(@"(?<=[0-9])[\s'\u2019](?=[0-9]{3}(?![0-9]))")]
    private static partial Regex GroupingSpace();

    [GeneratedRegex(@"\A[+-]?(([0-9]+|[1-9][0-9]{0,2}(,[0-9]{3})+)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?\z")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"\A[+-]?(([0-9]+|[1-9][0-9]{0,2}(\.[0-9]{3})+)(,[0-9]*)?|,[0-9]+)([eE][+-]?[0-9]+)?\z")]
    private static partial Regex WithComma();
}
