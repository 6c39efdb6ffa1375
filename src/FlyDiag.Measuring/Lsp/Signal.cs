using System.Text.Json;
using System.Text.Json.Nodes;

namespace FlyDiag.Measuring.Lsp;

/// <summary>
/// Something that a server sends to say that it is ready, or done: a notification, or the end of a progress.
/// </summary>
/// <param name="Params">Fields that the notification must have.</param>
/// <param name="Progress">A part of the progress's title or token.</param>
internal sealed record Signal(string? Notification, JsonNode? Params, string? Progress)
{
    public bool IsIn(string method, JsonElement parameters) => method == Notification && Holds(parameters, Params);

    public bool IsEndOf(string progress) =>
        Progress is not null && progress.Contains(Progress, StringComparison.OrdinalIgnoreCase);

    public override string ToString() =>
        Notification is null ? $"the end of the progress \"{Progress}\"" : $"the notification {Notification}";

    private static bool Holds(JsonElement actual, JsonNode? wanted) =>
        wanted switch
        {
            null => true,
            JsonObject fields => fields.All(field => Holds(actual.At(field.Key), field.Value)),
            _ => actual.ValueKind != JsonValueKind.Undefined
                && JsonElement.DeepEquals(actual, JsonSerializer.SerializeToElement(wanted)),
        };
}
