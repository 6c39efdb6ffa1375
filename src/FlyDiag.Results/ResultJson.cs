using System.Text.Json;
using System.Text.Json.Serialization;

namespace FlyDiag.Results;

/// <summary>The spelling of all JSON that is stored or printed.</summary>
public static class ResultJson
{
    public static JsonSerializerOptions Options { get; } =
        new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) },
            RespectNullableAnnotations = true,
            WriteIndented = true,
            NewLine = "\n",
        };

    /// <summary>An enum value as JSON, tables and pages spell it.</summary>
    public static string NameOf(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());
}
