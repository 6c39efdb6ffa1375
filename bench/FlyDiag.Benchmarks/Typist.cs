using System.Text;
using FlyDiag.Corpus;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Benchmarks;

/// <summary>Makes the versions of a corpus file that the harness's two scenarios send to a server.</summary>
internal sealed class Typist(string shape, int lines)
{
    public const string Path = "Corpus.cs";

    private readonly CorpusFile file = CorpusLanguages.Find("csharp")!.Generate(shape, lines);
    private SourceText? text;
    private int typedLength;
    private int edits;

    public Keystroke Open()
    {
        (text, typedLength) = (SourceText.From(file.Text, Encoding.UTF8), 0);
        return new Keystroke(
            text,
            Caret: 0,
            file.Planted.First(planted => planted.UndefinedName is not null).UndefinedName!
        );
    }

    /// <summary>Replaces the line of the previous edit by one with a new undefined name.</summary>
    public Keystroke Edit()
    {
        var marker = $"marker{++edits:D6}";
        var line = file.Edit.Insert.Replace("{marker}", marker, StringComparison.Ordinal) + "\n";
        var change = new TextChange(new TextSpan(text!.Lines[file.Edit.Line - 1].Start, typedLength), line);
        (text, typedLength) = (text.WithChanges(change), line.Length);
        return new Keystroke(text, Highlighting.Edits.CaretAfter(change), marker);
    }
}

/// <param name="UndefinedName">What a diagnostic must name to count as this version's first.</param>
internal sealed record Keystroke(SourceText Text, int Caret, string UndefinedName);
