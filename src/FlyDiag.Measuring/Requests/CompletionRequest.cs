using System.Text.Json;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Requests;

/// <summary>
/// Requests completions at the start of the marker. At the marker's end, a server that filters by prefix would have
/// nothing to offer.
/// </summary>
internal sealed class CompletionRequest : IRequest
{
    public const string Key = "completion";

    public string Name => Key;

    public bool HadContent { get; private set; }

    public (string Name, object Value) Capability => ("completion", new { completionItem = new { } });

    public bool IsOfferedIn(JsonElement capabilities) => capabilities.At("completionProvider").IsPresent();

    public (string Method, object Parameters) Ask(AskedText text, JsonElement capabilities) =>
        ("textDocument/completion", text.At(text.Name.Line, text.Name.Start));

    public string? Take(JsonElement result, AskedText text)
    {
        var hasItems = result.Items().Any() || result.At("items").Items().Any();
        HadContent |= hasItems;
        return hasItems ? null : "sent an empty list";
    }
}
