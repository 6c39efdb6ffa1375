using System.Text.Json;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Requests;

/// <summary>At the end of the new name.</summary>
internal sealed class CompletionRequest : IRequest
{
    public string Name => "completion";

    public (string Name, object Value) Capability => ("completion", new { completionItem = new { } });

    public bool IsOfferedIn(JsonElement capabilities) => capabilities.At("completionProvider").IsPresent();

    public (string Method, object Parameters) Ask(AskedText text, JsonElement capabilities) =>
        ("textDocument/completion", text.At(text.Name.Line, text.Name.End));
}
