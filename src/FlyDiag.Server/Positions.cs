using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Server;

/// <summary>Converts between offsets and the protocol's positions, whose columns count UTF-16 units.</summary>
internal sealed class Positions(TextLineCollection lines)
{
    /// <summary>The characters that end a line in C#, but not in the protocol.</summary>
    private const string OtherLineBreaks = "\u0085\u2028\u2029";

    public static bool HasOtherLineBreaks(string text) => text.AsSpan().ContainsAny(OtherLineBreaks);

    /// <param name="mayHaveOtherLineBreaks">
    /// Whether the text may hold a line break that only C# recognises. If false, the text's own line table is used,
    /// which does not have to be rebuilt after an edit.
    /// </param>
    public static Positions In(SourceText text, bool mayHaveOtherLineBreaks)
    {
        if (!mayHaveOtherLineBreaks)
        {
            return new Positions(text.Lines);
        }

        var replaced = OtherLineBreaks.Aggregate(text.ToString(), (plain, lineBreak) => plain.Replace(lineBreak, ' '));
        return new Positions(SourceText.From(replaced).Lines);
    }

    public TextSpan SpanOf(JsonNode range)
    {
        var (start, end) = (OffsetOf(range.Required("start")), OffsetOf(range.Required("end")));
        return TextSpan.FromBounds(Math.Min(start, end), Math.Max(start, end));
    }

    public LinePosition LinePositionOf(int offset) => lines.GetLinePosition(offset);

    public JsonObject RangeOf(TextSpan span) =>
        new() { ["start"] = PositionOf(span.Start), ["end"] = PositionOf(span.End) };

    /// <summary>
    /// Writes the value of <c>RangeOf</c> as the property "range". It allocates no JSON objects, because a list may
    /// have thousands of ranges.
    /// </summary>
    public void WriteRange(Utf8JsonWriter json, TextSpan span)
    {
        json.WriteStartObject("range");
        foreach (var (name, offset) in (ReadOnlySpan<(string, int)>)[("start", span.Start), ("end", span.End)])
        {
            var position = lines.GetLinePosition(offset);
            json.WriteStartObject(name);
            json.WriteNumber("line", position.Line);
            json.WriteNumber("character", position.Character);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    /// <summary>
    /// Returns the offset of a position. A position past the end of its line, or of the text, is moved to that end.
    /// </summary>
    private int OffsetOf(JsonNode position)
    {
        var (line, character) = ((int)position.Required("line"), (int)position.Required("character"));
        return line >= lines.Count
            ? lines[^1].End
            : lines[line].Start + Math.Clamp(character, 0, lines[line].Span.Length);
    }

    private JsonObject PositionOf(int offset)
    {
        var position = lines.GetLinePosition(offset);
        return new JsonObject { ["line"] = position.Line, ["character"] = position.Character };
    }
}
