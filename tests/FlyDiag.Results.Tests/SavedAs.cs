using System.Text;
using CsCheck;

namespace FlyDiag.Results.Tests;

/// <summary>One way in which an editor or a spreadsheet writes a file.</summary>
internal sealed record SavedAs(
    Encoding Encoding,
    string NewLine,
    char Separator,
    string Title,
    bool EmptyRows,
    bool Shouting,
    bool Quoted
)
{
    public static readonly Gen<Encoding> Encodings = Gen.OneOf(
        new UTF8Encoding(false),
        Encoding.UTF8,
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
        new UnicodeEncoding(false, false),
        new UnicodeEncoding(true, false),
        Encoding.UTF32,
        CodePagesEncodingProvider.Instance.GetEncoding(1252)
    );

    public static readonly Gen<SavedAs> Any = Gen.Select(
        Encodings,
        Gen.OneOf("\n", "\r\n", "\r"),
        Gen.OneOf(',', ';', '\t', '|'),
        Gen.OneOf("", "Nightly timings", "Résumé, 2026; \"draft\" two", "# exported 3,5", "sep=;"),
        Gen.Bool,
        Gen.Bool,
        Gen.Bool,
        (encoding, newLine, separator, title, emptyRows, shouting, quoted) =>
            new SavedAs(encoding, newLine, separator, title, emptyRows, shouting, quoted)
    );

    public void Write(string path, string text) => File.WriteAllText(path, text.ReplaceLineEndings(NewLine), Encoding);

    /// <summary>Semicolons come with decimal commas.</summary>
    public void WriteTable(string path, string[] header, IEnumerable<object[]> rows)
    {
        string Line(IEnumerable<object> cells) =>
            string.Join(
                Separator,
                cells
                    .Select(cell =>
                        cell is double number && Separator == ';'
                            ? FormattableString.Invariant($"{number}").Replace('.', ',')
                            : FormattableString.Invariant($"{cell}")
                    )
                    .Select(cell => Quoted ? $"\"{cell}\"" : cell)
            );

        var lines = rows.Select(Line)
            .Prepend(Line(header.Select(name => Shouting ? $" {name.ToUpperInvariant()} " : name)));
        Write(
            path,
            $"{Title}\n{string.Join(EmptyRows ? $"\n\n{new string(Separator, header.Length - 1)}\n" : "\n", lines)}".TrimStart(
                '\n'
            )
        );
    }
}
