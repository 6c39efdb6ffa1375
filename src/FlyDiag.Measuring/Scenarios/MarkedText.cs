using System.Text.RegularExpressions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>A range of lines. <c>First</c> is 0-based, like the lines that <see cref="MarkedText"/> reports.</summary>
internal readonly record struct LineRange(int First, int Count)
{
    public HashSet<int> Lines => [.. Enumerable.Range(First, Count)];
}

/// <summary>
/// The names to put into the changing lines of a <see cref="MarkedText"/>. A line that gets no name is left blank, so
/// that no other line moves.
/// </summary>
/// <param name="Twin">The name for the second of two inserted errors, which the <c>fix</c> scenario removes.</param>
/// <param name="Suffix">The suffix that is appended to local names, if they are renamed.</param>
internal readonly record struct Fill(string? Marker, string? Twin = null, string Suffix = "")
{
    /// <summary>Names that particular lines take in place of the marker, by line.</summary>
    public IReadOnlyDictionary<int, string>? ByLine { get; init; }

    public static implicit operator Fill(string? marker) => new(marker);
}

/// <summary>A case's text, in which some lines take each sample's marker.</summary>
internal sealed partial class MarkedText
{
    /// <summary>Marks the end of each local name, where the suffix goes. A text file contains no NUL.</summary>
    private const string SuffixMark = "\0";

    private readonly List<string> lines;
    private readonly HashSet<int> changing = [];

    private MarkedText(string text, int line)
    {
        lines = [.. TextLines.Of(text)];
        Edited = new LineRange(line - 1, 0);
    }

    /// <summary>All the inserted lines.</summary>
    public LineRange Edited { get; private set; }

    /// <summary>The inserted lines that take <see cref="Fill.Twin"/> in place of the marker.</summary>
    public LineRange TwinLines { get; private set; }

    public IReadOnlySet<int> MarkerLines => field ??= changing.Except(TwinLines.Lines).Where(TakesName).ToHashSet();

    /// <summary>The share of the lines that hold a local name.</summary>
    public double RenamedShare =>
        lines.Count(line => line.Contains(SuffixMark, StringComparison.Ordinal)) / (double)lines.Count;

    public static MarkedText Unchanging(string text) => new(text, line: 1);

    public static MarkedText WithInsertedLine(Document document) =>
        WithInsertedLine(document.Text, document.EditLine, document.Insert);

    public static MarkedText WithInsertedLine(string text, int line, string insert)
    {
        var marked = new MarkedText(text, line);
        marked.Insert(insert);
        return marked;
    }

    /// <summary>Inserts the document's edit twice: first with the twin name, and below that with the marker.</summary>
    public static MarkedText WithTwoInsertedLines(Document document)
    {
        var marked = WithInsertedLine(document);
        marked.TwinLines = marked.Edited;
        marked.Insert(document.Insert);
        return marked;
    }

    /// <summary>Returns a text in which the marker is appended to every planted undefined name.</summary>
    public static MarkedText WithRenamedPlants(Document document)
    {
        var marked = new MarkedText(document.Text, document.EditLine);
        foreach (var plant in (document.Planted ?? []).Where(plant => plant.UndefinedName is not null))
        {
            var (line, name) = (plant.Line - 1, plant.UndefinedName!);
            marked.lines[line] = marked
                .lines[line]
                .Replace(name, $"{name}_{Document.MarkerPlaceholder}", StringComparison.Ordinal);
            marked.changing.Add(line);
        }

        return marked;
    }

    /// <summary>
    /// Marks these names so that they take <see cref="Fill.Suffix"/>. Changes and returns this instance.
    /// </summary>
    public MarkedText Renaming(IReadOnlySet<string> names)
    {
        for (var index = 0; index < lines.Count && names.Count > 0; index++)
        {
            lines[index] = Word()
                .Replace(lines[index], word => names.Contains(word.Value) ? word.Value + SuffixMark : word.Value);
        }

        return this;
    }

    public bool Changes(int line) => changing.Contains(line);

    public bool TakesName(int line) => lines[line].Contains(Document.MarkerPlaceholder, StringComparison.Ordinal);

    /// <summary>Returns the line (0-based) that a planted mistake is on after the insertion.</summary>
    public int LineOf(Plant plant) => plant.Line - 1 + (plant.Line - 1 >= Edited.First ? Edited.Count : 0);

    public string Whole(Fill fill) => Render(new LineRange(0, lines.Count), fill);

    public string Render(LineRange range, Fill fill)
    {
        var text = string.Concat(
            Enumerable
                .Range(range.First, range.Count)
                .Select(index => changing.Contains(index) ? RenderChangingLine(index, fill) : lines[index])
        );
        return text.Replace(SuffixMark, fill.Suffix, StringComparison.Ordinal);
    }

    private string RenderChangingLine(int index, Fill fill) =>
        NameFor(index, fill) is { } name
            ? lines[index].Replace(Document.MarkerPlaceholder, name, StringComparison.Ordinal)
            : EndingOf(lines[index]);

    private string? NameFor(int index, Fill fill) =>
        index >= TwinLines.First && index < TwinLines.First + TwinLines.Count
            ? fill.Twin
            : fill.ByLine?.GetValueOrDefault(index) ?? fill.Marker;

    private void Insert(string text)
    {
        var at = Edited.First + Edited.Count;
        var ending = lines.Count > 0 && EndingOf(lines[0]) is { Length: > 0 } firstEnding ? firstEnding : "\n";
        if (at > 0 && EndingOf(lines[at - 1]).Length == 0)
        {
            lines[at - 1] += ending;
        }

        var inserted = TextLines.Of(text).Select(line => line.TrimEnd('\r', '\n') + ending).ToArray();
        lines.InsertRange(at, inserted);
        changing.UnionWith(Enumerable.Range(at, inserted.Length));
        Edited = Edited with { Count = Edited.Count + inserted.Length };
    }

    private static string EndingOf(string line) => line[line.TrimEnd('\r', '\n').Length..];

    [GeneratedRegex(@"\{marker\}|\w+")]
    private static partial Regex Word();
}
