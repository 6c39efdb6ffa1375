using System.Text.Json;

namespace FlyDiag.Measuring.Requests;

/// <summary>
/// A request that an editor sends right after a change. An instance serves one document in one launch. To add a
/// request, implement this interface, list it in <see cref="RequestCatalog"/>, and give it a metric of the same name.
/// </summary>
internal interface IRequest
{
    string Name { get; }

    /// <summary>Returns whether the server's capabilities include this request.</summary>
    bool IsOfferedIn(JsonElement capabilities);

    /// <summary>The capability that the client announces for this request, under <c>textDocument</c>.</summary>
    (string Name, object Value) Capability { get; }

    /// <summary>Returns the method and parameters of the request to send.</summary>
    (string Method, object Parameters) Ask(AskedText text, JsonElement capabilities);

    /// <summary>
    /// Processes the result of a successful reply. Returns what is wrong with it, or null if it is good.
    /// </summary>
    string? Take(JsonElement result, AskedText text);

    /// <summary>
    /// Whether any reply so far had content. If none had, a setting may have switched the feature off.
    /// </summary>
    bool HadContent { get; }

    /// <summary>Whether the server can ask for this request to be sent again, by sending a refresh.</summary>
    bool CanBeRefreshed => false;

    /// <summary>Whether the last reply differed from the one before it.</summary>
    bool HasChanged => true;

    /// <summary>Forgets the earlier replies. Called when the document is opened again.</summary>
    void Forget() { }
}

/// <summary>The document as it is when the request is sent.</summary>
/// <param name="Lines">The document's lines, without their endings.</param>
/// <param name="Name">The position of the change's marker, with columns in the server's position encoding.</param>
internal sealed record AskedText(string Uri, IReadOnlyList<string> Lines, string Encoding, NamePlace Name)
{
    public static AskedText Of(string uri, string text, string encoding, int line, string name)
    {
        string[] lines = [.. TextLines.Of(text).Select(rawLine => rawLine.TrimEnd('\r', '\n')), ""];
        var before = lines[line][..Math.Max(0, lines[line].IndexOf(name, StringComparison.Ordinal))];
        var asked = new AskedText(uri, lines, encoding, default);
        var start = asked.WidthOf(before);
        return asked with { Name = new NamePlace(line, start, start + name.Length) };
    }

    /// <summary>Returns the length of a text in the units of the server's position encoding.</summary>
    public int WidthOf(string text) =>
        Encoding switch
        {
            "utf-8" => System.Text.Encoding.UTF8.GetByteCount(text),
            "utf-32" => text.EnumerateRunes().Count(),
            _ => text.Length,
        };

    /// <summary>Returns the parameters of a request at a position in this document.</summary>
    public object At(int line, int character) =>
        new { textDocument = new { uri = Uri }, position = new { line, character } };
}

internal readonly record struct NamePlace(int Line, int Start, int End);
