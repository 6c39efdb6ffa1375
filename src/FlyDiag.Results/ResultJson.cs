using System.Text.Json;
using System.Text.Json.Serialization;

namespace FlyDiag.Results;

/// <summary>The serialiser settings for all JSON that is stored or printed.</summary>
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

    /// <summary>Returns an enum value's name as it appears in JSON, tables and pages.</summary>
    public static string NameOf(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());
}
