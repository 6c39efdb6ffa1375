using System.Text.Json.Nodes;

namespace FlyDiag.Measuring.Lsp;

/// <summary>
/// A message by which a server says that it is ready, or done with a pass. The message is either a notification or the
/// end of a progress report.
/// </summary>
/// <param name="Params">The fields and values that the notification's parameters must contain.</param>
/// <param name="Progress">A substring of the progress report's title or token.</param>
internal sealed record Signal(string? Notification, JsonNode? Params, string? Progress)
{
    public override string ToString() =>
        Notification is null ? $"the end of the progress \"{Progress}\"" : $"the notification {Notification}";
}
