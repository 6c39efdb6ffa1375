using System.Text.RegularExpressions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>A case's text, in which some lines take each sample's marker.</summary>
internal sealed partial class MarkedText
{
    private readonly List<string> lines;
    private readonly HashSet<int> changing = [];

    private MarkedText(Document document)
    {
        lines = [.. SplitLines(document.Text)];
        FirstEditedLine = document.EditLine - 1;
    }

    public int FirstEditedLine { get; }

    public int EditedLineCount { get; private set; }

    /// <summary>From 0, as are all lines here.</summary>
    public IReadOnlySet<int> MarkerLines =>
        field ??= changing
            .Where(line => lines[line].Contains(Document.MarkerPlaceholder, StringComparison.Ordinal))
            .ToHashSet();

    public static MarkedText WithInsertedLine(Document document)
    {
        var text = new MarkedText(document);
        text.EditedLineCount = text.Insert(document.Insert);
        return text;
    }

    /// <summary>Every planted undefined name carries the marker.</summary>
    public static MarkedText WithRenamedPlants(Document document)
    {
        var text = new MarkedText(document);
        text.RenameUndefinedNames(document.Planted ?? []);
        return text;
    }

    /// <summary>Each with its ending. LSP ends lines at CR, LF and CRLF only.</summary>
    public static string[] SplitLines(string text) => [.. Line().Matches(text).Select(match => match.Value)];

    public int LineOf(Plant plant) => plant.Line - 1 + (plant.Line - 1 >= FirstEditedLine ? EditedLineCount : 0);

    /// <summary>With no marker, the changing lines are blank: nothing else moves.</summary>
    public string Whole(string? marker) => Render(0, lines.Count, marker);

    public string EditedLines(string? marker) => Render(FirstEditedLine, EditedLineCount, marker);

    private string Render(int first, int count, string? marker) =>
        string.Concat(
            Enumerable
                .Range(first, count)
                .Select(index =>
                    !changing.Contains(index) ? lines[index]
                    : marker is null ? EndingOf(lines[index])
                    : lines[index].Replace(Document.MarkerPlaceholder, marker, StringComparison.Ordinal)
                )
        );

    private void RenameUndefinedNames(IEnumerable<Plant> planted)
    {
        foreach (var plant in planted)
        {
            if (plant.UndefinedName is { } name)
            {
                lines[plant.Line - 1] = lines[plant.Line - 1]
                    .Replace(name, $"{name}_{Document.MarkerPlaceholder}", StringComparison.Ordinal);
                changing.Add(plant.Line - 1);
            }
        }
    }

    private int Insert(string text)
    {
        var ending = lines.Count > 0 && EndingOf(lines[0]) is { Length: > 0 } own ? own : "\n";
        if (FirstEditedLine > 0 && EndingOf(lines[FirstEditedLine - 1]).Length == 0)
        {
            lines[FirstEditedLine - 1] += ending;
        }

        var inserted = SplitLines(text).Select(line => line.TrimEnd('\r', '\n') + ending).ToArray();
        lines.InsertRange(FirstEditedLine, inserted);
        changing.UnionWith(Enumerable.Range(FirstEditedLine, inserted.Length));
        return inserted.Length;
    }

    private static string EndingOf(string line) => line[line.TrimEnd('\r', '\n').Length..];

    [GeneratedRegex(@"[^\r\n]*(\r\n|\r|\n)|[^\r\n]+", RegexOptions.ExplicitCapture)]
    private static partial Regex Line();
}
