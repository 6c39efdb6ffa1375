using System.Text.Json;

namespace FlyDiag.Measuring.Requests;

/// <summary>
/// What an editor asks right after a change, for one document in one launch. To add one, implement this, name it in
/// <see cref="RequestCatalog"/>, and give it a metric of the same name.
/// </summary>
internal interface IRequest
{
    string Name { get; }

    /// <summary>The server's capability that offers it.</summary>
    bool IsOfferedIn(JsonElement capabilities);

    /// <summary>The client's capability, under <c>textDocument</c>.</summary>
    (string Name, object Value) Capability { get; }

    (string Method, object Parameters) Ask(AskedText text, JsonElement capabilities);

    /// <summary>Takes a reply that is no error, and says what is wrong with it; null if nothing is.</summary>
    string? Take(JsonElement result, AskedText text);

    /// <summary>Some reply so far was not empty. Otherwise a setting may have switched the feature off.</summary>
    bool HadContent { get; }

    /// <summary>The server can ask for this request to be sent again, by a refresh.</summary>
    bool CanBeRefreshed => false;

    /// <summary>The last reply differed from the one before it.</summary>
    bool HasChanged => true;

    /// <summary>The document is opened anew.</summary>
    void Forget() { }
}

/// <summary>The document as it is when the request is sent.</summary>
/// <param name="Lines">Without their endings.</param>
/// <param name="Name">Where the change's new name stands, in the server's columns.</param>
internal sealed record AskedText(string Uri, IReadOnlyList<string> Lines, string Encoding, NamePlace Name)
{
    public static AskedText Of(string uri, string text, string encoding, int line, string name)
    {
        string[] lines = [.. TextLines.Of(text).Select(one => one.TrimEnd('\r', '\n')), ""];
        var before = lines[line][..Math.Max(0, lines[line].IndexOf(name, StringComparison.Ordinal))];
        var asked = new AskedText(uri, lines, encoding, default);
        var start = asked.WidthOf(before);
        return asked with { Name = new NamePlace(line, start, start + name.Length) };
    }

    public int WidthOf(string text) =>
        Encoding switch
        {
            "utf-8" => System.Text.Encoding.UTF8.GetByteCount(text),
            "utf-32" => text.EnumerateRunes().Count(),
            _ => text.Length,
        };

    public object At(int line, int character) =>
        new { textDocument = new { uri = Uri }, position = new { line, character } };
}

internal readonly record struct NamePlace(int Line, int Start, int End);
