using System.Globalization;
using System.Text.RegularExpressions;

namespace FlyDiag.Results.Csv;

/// <summary>
/// Reads the numbers of a CSV column, and works out from the file whether it uses a decimal point or a decimal comma.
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

    /// <summary>
    /// Returns the column's number in each row, or null for a cell that is empty or says that it has no value. A
    /// negative number is an error.
    /// </summary>
    public static double?[] Read(CsvTable table, int? column) => [.. table.Rows.Select(ReaderOf(table, column))];

    /// <summary>Returns a function that reads the column's number from one row, by the same rules.</summary>
    public static Func<CsvTable.Row, double?> ReaderOf(CsvTable table, int? column)
    {
        if (column is null)
        {
            return _ => null;
        }

        var evidentMark = new Lazy<char?>(() =>
            MarkShownBy(table.Rows.Select(row => row[column] ?? ""))
            ?? MarkShownBy(table.Rows.SelectMany(row => row.Cells))
        );
        Func<string, char?> markOf = cell => evidentMark.Value ?? UsualMark(table, cell);
        return row => Read(table, row, column.Value, row[column] ?? "", markOf);
    }

    /// <summary>Parses the number in one cell, or returns null if the cell has no value.</summary>
    /// <param name="number">The cell's text, without a unit if it had one.</param>
    /// <param name="markOf">
    /// Returns the decimal mark for an ambiguous number such as "1,234", or null to reject the number.
    /// </param>
    public static double? Read(CsvTable table, CsvTable.Row row, int column, string number, Func<string, char?> markOf)
    {
        var cell = Clean(number);
        if (Missing.Contains(cell))
        {
            return null;
        }

        Exception Refusal(string cause) =>
            table.Refusal(row, $"'{row[column]}' in column '{table.Header[column]}' {cause}");
        var (fitsPoint, fitsComma) = (WithPoint().IsMatch(cell), WithComma().IsMatch(cell));
        var mark = (fitsPoint, fitsComma) switch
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
    /// Returns the decimal mark that usually goes with the table's separator: a comma with semicolons, and otherwise a
    /// point. Returns null, and does not guess, if the cell does not contain that mark.
    /// </summary>
    public static char? UsualMark(CsvTable table, string cell)
    {
        var usual = table.Separator == ';' && table.Header.Count > 1 ? ',' : '.';
        return cell.Contains(usual, StringComparison.Ordinal) ? usual : null;
    }

    /// <summary>
    /// Returns the decimal mark of the cells that can be read in only one way, or null if there are no such cells or
    /// they disagree.
    /// </summary>
    public static char? MarkShownBy(IEnumerable<string> cells)
    {
        var unambiguous = cells
            .Select(Clean)
            .Select(cell => (Point: WithPoint().IsMatch(cell), Comma: WithComma().IsMatch(cell)))
            .Where(fits => fits.Point != fits.Comma)
            .Distinct()
            .ToList();
        if (unambiguous is not [var only])
        {
            return null;
        }

        return only.Point ? '.' : ',';
    }

    private static string Clean(string cell) => GroupingSpace().Replace(cell.Trim().Replace('\u2212', '-'), "");

    /// <summary>Matches a space or an apostrophe that separates thousands.</summary>
    [GeneratedRegex(@"(?<=[0-9])[\s'\u2019](?=[0-9]{3}(?![0-9]))")]
    private static partial Regex GroupingSpace();

    [GeneratedRegex(@"\A[+-]?(([0-9]+|[1-9][0-9]{0,2}(,[0-9]{3})+)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?\z")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"\A[+-]?(([0-9]+|[1-9][0-9]{0,2}(\.[0-9]{3})+)(,[0-9]*)?|,[0-9]+)([eE][+-]?[0-9]+)?\z")]
    private static partial Regex WithComma();
}
