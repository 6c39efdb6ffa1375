using System.Globalization;
using CsvHelper;

namespace FlyDiag.Results.Csv;

/// <summary>Writes CSV whose text a spreadsheet cannot take for a formula, and takes that guard off again.</summary>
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
            foreach (var cell in row.Select(Spell))
            {
                // A spreadsheet that splits on semicolons or tabs would start a new cell in the middle of the text.
                csv.WriteField(cell, cell.AsSpan().ContainsAny(';', '\t') ? CsvQuoting.Always : Dialect.Quoting);
            }

            csv.EndRecord();
        }
    }

    /// <summary>The text that was given to be written.</summary>
    public static string Unguard(string cell) => cell.StartsWith(Guard) && NeedsGuard(cell[1..]) ? cell[1..] : cell;

    // Unlike CsvHelper's own escape, text that begins with the guard gets one too; otherwise "'=1" and "=1" would be
    // written alike.
    private static bool NeedsGuard(string text) =>
        text is ['=' or '+' or '-' or '@' or Guard, ..] || (text.Length > 0 && char.IsWhiteSpace(text[0]));

    private static string Spell(object? cell) =>
        cell switch
        {
            string text => NeedsGuard(text) ? Guard + text : text,
            bool flag => flag ? "true" : "false",
            Enum value => ResultJson.NameOf(value),
            DateTimeOffset date => date.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzzz", CultureInfo.InvariantCulture),
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
        };
}
