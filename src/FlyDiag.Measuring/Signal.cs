using System.Text.Json.Nodes;

namespace FlyDiag.Measuring.Lsp;

/// <summary>
/// Something that a server sends to say that it is ready, or done: a notification, or the end of a progress.
/// </summary>
/// <param name="Params">Fields that the notification must have.</param>
/// <param name="Progress">A part of the progress's title or token.</param>
internal sealed record Signal(string? Notification, JsonNode? Params, string? Progress)
{
    public override string ToString() =>
        Notification is null ? $"the end of the progress \"{Progress}\"" : $"the notification {Notification}";
}
