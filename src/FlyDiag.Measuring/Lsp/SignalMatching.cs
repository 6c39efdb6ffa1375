using System.Text.Json;
using System.Text.Json.Nodes;

namespace FlyDiag.Measuring.Lsp;

/// <summary>Finds a configured signal in what a server sends.</summary>
internal static class SignalMatching
{
    public static bool IsIn(this Signal signal, string method, JsonElement parameters) =>
        method == signal.Notification && Matches(parameters, signal.Params);

    public static bool IsEndOf(this Signal signal, string progress) =>
        signal.Progress is not null && progress.Contains(signal.Progress, StringComparison.OrdinalIgnoreCase);

    private static bool Matches(JsonElement actual, JsonNode? wanted) =>
        wanted switch
        {
            null => true,
            JsonObject fields => fields.All(field => Matches(actual.At(field.Key), field.Value)),
            _ => actual.ValueKind != JsonValueKind.Undefined
                && JsonElement.DeepEquals(actual, JsonSerializer.SerializeToElement(wanted)),
        };
}
