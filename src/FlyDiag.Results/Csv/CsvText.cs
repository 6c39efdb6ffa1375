using System.Globalization;
using CsvHelper;

namespace FlyDiag.Results.Csv;

/// <summary>
/// Writes CSV. Text that a spreadsheet could take for a formula is guarded by a leading apostrophe, which
/// <c>Unguard</c> removes again.
/// </summary>
internal static class CsvText
{
    private const char Guard = '\'';

    private static readonly CsvWriterOptions Dialect = new()
    {
        NewLine = "\n",
        Quoting = CsvQuoting.WhenNeededOrWhitespace,
    };

    public static string Write(IEnumerable<string> header, IEnumerable<object?[]> rows)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        Write(text, header, rows);
        return text.ToString();
    }

    public static void Write(TextWriter text, IEnumerable<string> header, IEnumerable<object?[]> rows)
    {
        using var csv = CsvWriter.Create(text, Dialect);
        foreach (var row in rows.Prepend([.. header]))
        {
            foreach (var cell in row.Select(FormatCell))
            {
                // A spreadsheet that splits on semicolons or tabs would start a new cell in the middle of the text.
                csv.WriteField(cell, cell.AsSpan().ContainsAny(';', '\t') ? CsvQuoting.Always : Dialect.Quoting);
            }

            csv.EndRecord();
        }
    }

    /// <summary>Returns a cell's original text, without the apostrophe that writing may have added.</summary>
    public static string Unguard(string cell) => cell.StartsWith(Guard) && NeedsGuard(cell[1..]) ? cell[1..] : cell;

    // Unlike CsvHelper's own escaping, this also guards text that begins with an apostrophe. Otherwise "'=1" and "=1"
    // would be written alike.
    private static bool NeedsGuard(string text) =>
        text is ['=' or '+' or '-' or '@' or Guard, ..] || (text.Length > 0 && char.IsWhiteSpace(text[0]));

    private static string FormatCell(object? cell) =>
        cell switch
        {
            string text => NeedsGuard(text) ? Guard + text : text,
            bool flag => flag ? "true" : "false",
            Enum value => ResultJson.NameOf(value),
            DateTimeOffset date => date.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzzz", CultureInfo.InvariantCulture),
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
        };
}
