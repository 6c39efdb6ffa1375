using System.Text.RegularExpressions;
using CsvHelper;
using FlyDiag.Input;

namespace FlyDiag.Results.Csv;

/// <summary>
/// A CSV file as people save it: with any common separator, perhaps a title above the header, and empty rows anywhere.
/// </summary>
internal sealed partial class CsvTable
{
    /// <summary>The header must be among this many rows at the top.</summary>
    private const int HeaderSearchRows = 50;

    /// <summary>
    /// Every row becomes a sample or a result, however short it is, so the limit on the file's size does not bound
    /// their number.
    /// </summary>
    private const int MaxRows = 1_000_000;

    private const int MaxRowBytes = Limits.Megabyte;

    /// <summary>
    /// The separators to try. On a tie the earlier wins, so the comma is last: a file with a single column then keeps
    /// its decimal commas.
    /// </summary>
    private const string Separators = ";\t|,";

    private readonly string[] keys;
    private readonly Dictionary<string, int> columns = [];

    private CsvTable(string path, char separator, string[] header, PackedRows rows)
    {
        (Path, Separator, Header, Rows, keys) = (path, separator, header, rows, Array.ConvertAll(header, KeyOf));
        var wide = rows.FirstOrDefault(row =>
            row.Width > header.Length && row.Cells[header.Length..].Any(cell => cell.Length > 0)
        );
        if (wide is not null)
        {
            throw Refusal(
                wide,
                $"has more cells than the header's {header.Length}; quote any cell that holds '{separator}'"
            );
        }
    }

    public string Path { get; }

    public char Separator { get; }

    public IReadOnlyList<string> Header { get; }

    /// <summary>The rows below the header, without empty rows, comments and code fences.</summary>
    public IReadOnlyList<Row> Rows { get; }

    /// <summary>Detects the separator and the header row, and reads the table.</summary>
    /// <param name="expected">
    /// Column names that distinguish the header from a title. If no row has any of them, the header is the row above
    /// the first number.
    /// </param>
    public static CsvTable Parse(string path, string text, IEnumerable<string> expected)
    {
        var known = expected.Select(KeyOf).ToHashSet();
        var candidates = Separators
            .SelectMany(separator =>
                HeaderCandidates(
                        new PackedRows(RowsOf(path, text, separator, strict: false).Take(HeaderSearchRows)),
                        known
                    )
                    .Select(header => (Separator: separator, header.Line, header.Fit))
            )
            .ToList();
        if (candidates.Count == 0)
        {
            // A file without a header is accepted if it is a plain list of numbers.
            var lines = new PackedRows(RowsOf(path, text, ',', strict: true));
            return lines.Count > 0 && lines.All(line => line.Cells is [var cell] && CsvNumbers.LooksNumeric(cell))
                ? new CsvTable(path, ',', ["value"], lines)
                : throw new InputException(
                    lines.Count == 0 ? $"{path}: is empty" : $"{path}: found no header row with numbers below it"
                );
        }

        var best = candidates.MaxBy(candidate => candidate.Fit);
        var all = RowsOf(path, text, best.Separator, strict: true, best.Line);
        var names = all.First().Cells;
        var rows = new PackedRows(all.Where(row => !row.Cells.SequenceEqual(names)));
        return rows.Count > 0
            ? new CsvTable(path, best.Separator, names, rows)
            : throw new InputException($"{path}: has no rows below its header");
    }

    /// <summary>
    /// Returns the index of the first of these columns that exists, or null. Case, spaces and punctuation are ignored.
    /// </summary>
    public int? Column(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            if (!columns.TryGetValue(name, out var column))
            {
                column = columns[name] = Array.IndexOf(keys, KeyOf(name));
                if (column != Array.LastIndexOf(keys, KeyOf(name)))
                {
                    throw new InputException($"{Path}: two columns are called '{Header[column]}'; rename one");
                }
            }

            if (column >= 0)
            {
                return column;
            }
        }

        return null;
    }

    public CsvTable Without(params Row?[] rows) =>
        new(
            Path,
            Separator,
            [.. Header],
            new PackedRows(
                Rows.Where(row => rows.All(removed => removed?.Line != row.Line)).Select(row => (row.Line, row.Cells))
            )
        );

    /// <summary>Creates the error for bad input in a row.</summary>
    public InputException Refusal(Row row, string cause) => new($"{Path}: line {row.Line}: {cause}");

    /// <summary>Normalises a column's name to lower-case letters and digits, unless that would leave nothing.</summary>
    public static string KeyOf(string name) =>
        Punctuation().Replace(name, "").ToLowerInvariant() is { Length: > 0 } key ? key : name;

    /// <summary>
    /// Returns the rows that could be the header. A row fits better if it has more of the expected names, and then if
    /// it has more cells that are not empty.
    /// </summary>
    private static IEnumerable<(int Line, (int Known, int Width) Fit)> HeaderCandidates(
        PackedRows rows,
        HashSet<string> known
    )
    {
        var aboveNumbers = rows.Zip(rows.Skip(1))
            .FirstOrDefault(pair =>
                !pair.First.HasNumber && pair.Second.HasNumber && pair.Second.Width <= pair.First.Width
            )
            .First;
        var candidates =
            from row in rows
            let matches = row.Cells.Count(cell => known.Contains(KeyOf(cell)))
            where matches > 0 || row.Line == aboveNumbers?.Line
            select (row.Line, (matches, row.Cells.Count(cell => cell.Length > 0)));
        return candidates;
    }

    /// <param name="strict">
    /// Whether to reject broken quoting from <paramref name="firstLine"/> on. An unclosed quote would hide the rows
    /// after it.
    /// </param>
    private static IEnumerable<(int Line, string[] Cells)> RowsOf(
        string path,
        string text,
        char separator,
        bool strict,
        long firstLine = 0
    )
    {
        using var csv = CsvReader.Create(
            new StringReader(text),
            new CsvReaderOptions
            {
                Separator = separator,
                HasHeader = false,
                TrimWhitespace = true,
                TrackLineNumbers = true,
                MaxRecordSize = MaxRowBytes,
                OnMalformedRecord = record =>
                {
                    if (strict && record.LineNumber >= firstLine && record.Reason != CsvMalformedReason.StrayQuote)
                    {
                        throw new InputException(
                            $"{path}: line {record.LineNumber}: a quoted cell is not closed where it should be"
                        );
                    }
                },
            }
        );
        var count = 0;
        while (TryReadRow(csv, path, strict))
        {
            var cells = Enumerable.Range(0, csv.FieldCount).Select(csv.GetString).ToArray();
            var isComment =
                (csv.RawRecord.StartsWith("# "u8) && cells[0].Length > 1) || csv.RawRecord.StartsWith("```"u8);
            if (csv.LineNumber >= firstLine && !isComment && !cells.All(string.IsNullOrWhiteSpace))
            {
                yield return count++ <= MaxRows
                    ? ((int)csv.LineNumber, cells)
                    : throw new InputException($"{path}: more than the limit of {MaxRows} rows");
            }
        }
    }

    private static bool TryReadRow(CsvReader csv, string path, bool strict)
    {
        try
        {
            return csv.Read();
        }
        catch (CsvFormatException cause)
        {
            if (!strict)
            {
                return false;
            }

            throw new InputException(
                $"{path}: a row is longer than the limit of {MaxRowBytes / Limits.Megabyte} MB; "
                    + "is a quote left open?",
                cause
            );
        }
    }

    [GeneratedRegex(@"[^\p{L}\p{N}]")]
    private static partial Regex Punctuation();

    public sealed class Row(PackedRows rows, int index, int line, int width)
    {
        public int Line => line;

        public int Width => width;

        public string[] Cells => [.. Enumerable.Range(0, width).Select(column => rows.CellAt(index, column))];

        public bool HasNumber => Cells.Any(CsvNumbers.LooksNumeric);

        /// <summary>The cell's text, or null if the cell is empty or the column does not exist.</summary>
        public string? this[int? column] =>
            column < width && rows.CellAt(index, column.Value) is { Length: > 0 } cell ? CsvText.Unguard(cell) : null;
    }
}
