using System.Text.Json;
using System.Text.Json.Nodes;

namespace FlyDiag.Server;

internal static class JsonMembers
{
    public static JsonNode Required(this JsonNode? parent, string name) =>
        parent?[name] ?? throw new JsonException($"'{name}' is missing");
}
