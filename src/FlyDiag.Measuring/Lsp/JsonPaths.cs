using System.Text.Json;

namespace FlyDiag.Measuring.Lsp;

/// <summary>
/// Reads a server's JSON, in which nearly every field is optional or can have several types. A missing field is
/// returned as an undefined element.
/// </summary>
internal static class JsonPaths
{
    public static JsonElement At(this JsonElement element, params ReadOnlySpan<string> path)
    {
        foreach (var name in path)
        {
            element =
                element.ValueKind == JsonValueKind.Object && element.TryGetProperty(name, out var child)
                    ? child
                    : default;
        }

        return element;
    }

    /// <summary>Returns whether the element exists and is neither null nor false.</summary>
    public static bool IsPresent(this JsonElement element) =>
        element.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null or JsonValueKind.False);

    public static string? Text(this JsonElement element) =>
        element.ValueKind is JsonValueKind.String or JsonValueKind.Number ? element.ToString() : null;

    public static int? Integer(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Number && element.TryGetInt32(out var value) ? value : null;

    public static IEnumerable<JsonElement> Items(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Array ? element.EnumerateArray() : [];

    /// <summary>Returns the fields of an object whose values are finite numbers.</summary>
    public static Dictionary<string, double> Numbers(this JsonElement element) =>
        element.ValueKind != JsonValueKind.Object
            ? []
            : element
                .EnumerateObject()
                .Where(field =>
                    field.Value.ValueKind == JsonValueKind.Number && double.IsFinite(field.Value.GetDouble())
                )
                .DistinctBy(field => field.Name)
                .ToDictionary(field => field.Name, field => field.Value.GetDouble());
}
