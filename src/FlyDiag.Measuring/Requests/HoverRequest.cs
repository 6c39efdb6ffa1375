using System.Text.Json;
using System.Text.RegularExpressions;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Requests;

/// <summary>
/// Requests a hover on a name in the nearest line to the marker's. The name must be called, assigned or followed by a
/// member access, which avoids keywords.
/// </summary>
internal sealed partial class HoverRequest : IRequest
{
    public string Name => "hover";

    public bool HadContent { get; private set; }

    public (string Name, object Value) Capability =>
        ("hover", new { contentFormat = (string[])["markdown", "plaintext"] });

    public bool IsOfferedIn(JsonElement capabilities) => capabilities.At("hoverProvider").IsPresent();

    public (string Method, object Parameters) Ask(AskedText text, JsonElement capabilities)
    {
        var nearby =
            from line in Enumerable.Range(0, text.Lines.Count)
            where line != text.Name.Line
            orderby Math.Abs(line - text.Name.Line)
            let name = UsedName().Match(text.Lines[line])
            where name.Success
            select text.At(line, text.WidthOf(text.Lines[line][..name.Index]));
        return ("textDocument/hover", nearby.FirstOrDefault() ?? text.At(text.Name.Line, text.Name.Start));
    }

    public string? Take(JsonElement result, AskedText text)
    {
        var contents = result.At("contents");
        var hasText = contents
            .Items()
            .Append(contents)
            .Any(part => !string.IsNullOrWhiteSpace(part.Text() ?? part.At("value").Text()));
        HadContent |= hasText;
        return hasText ? null : "sent an empty reply";
    }

    [GeneratedRegex(@"\b[A-Za-z_]\w*(?=\(|\.\w| = )")]
    private static partial Regex UsedName();
}
