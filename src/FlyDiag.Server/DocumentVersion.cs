using System.Text;
using System.Text.Json.Nodes;
using FlyDiag.Highlighting;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Server;

/// <summary>An open document as the client had it at one moment.</summary>
/// <param name="Caret">The offset of the last change, or 0 in a document that has just been opened.</param>
internal sealed record DocumentVersion(string Uri, int Version, SourceText Text, int Caret, bool MayHaveOtherLineBreaks)
{
    public string Path { get; } = PathOf(Uri);

    public static DocumentVersion Open(string uri, int version, string text) =>
        new(uri, version, SourceText.From(text, Encoding.UTF8), Caret: 0, Positions.HasOtherLineBreaks(text));

    public Positions MapPositions() => Positions.In(Text, MayHaveOtherLineBreaks);

    /// <summary>
    /// Returns the document after one content change. A change without a range replaces the whole text.
    /// </summary>
    public DocumentVersion Apply(JsonNode? change)
    {
        var inserted = (string)change.Required("text")!;
        var edit = change!["range"] is { } range
            ? new TextChange(MapPositions().SpanOf(range), inserted)
            : Edits.Between(Text.ToString(), inserted);
        return this with
        {
            Text = Text.WithChanges(edit),
            Caret = Edits.CaretAfter(edit),
            MayHaveOtherLineBreaks = MayHaveOtherLineBreaks || Positions.HasOtherLineBreaks(inserted),
        };
    }

    /// <summary>
    /// Returns the local path of a file URI. A document that is not a file, such as an untitled one, uses its URI as
    /// its path.
    /// </summary>
    private static string PathOf(string uri)
    {
        var withColons = uri.Replace("%3A", ":", StringComparison.OrdinalIgnoreCase);
        if (System.Uri.TryCreate(withColons, UriKind.Absolute, out var parsed) && parsed.IsFile)
        {
            return parsed.LocalPath;
        }

        return uri;
    }
}
