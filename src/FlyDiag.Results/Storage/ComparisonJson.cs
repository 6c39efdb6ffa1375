using System.Text.Json;
using System.Text.Json.Serialization;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Storage;

/// <summary>
/// Converts a comparison to and from the JSON that is stored and printed. Reading validates the comparison, so that the
/// pages can rely on its content.
/// </summary>
internal sealed class ComparisonJson : JsonConverter<PairedComparison>
{
    public static JsonSerializerOptions Options { get; } =
        new(ResultJson.Options) { RespectRequiredConstructorParameters = true, Converters = { new ComparisonJson() } };

    public override PairedComparison Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var stored = JsonSerializer.Deserialize<Comparison>(ref reader, options)!;
        IEnumerable<object?> listItems =
        [
            .. stored.Results,
            .. stored.Overall,
            .. stored.Resources,
            .. stored.Verdicts ?? [],
            .. stored.Warnings,
            .. stored.Notes,
            .. stored.OlderBuilds,
            .. stored.Breakdown,
        ];
        if (listItems.Contains(null))
        {
            throw new JsonException();
        }

        var comparison = ComparisonFormat.Read(stored);
        return comparison.Verdicts.All(IsSound) ? comparison : throw new JsonException();
    }

    public override void Write(Utf8JsonWriter writer, PairedComparison value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(writer, ComparisonFormat.Write(value), options);

    /// <summary>
    /// Returns whether a deserialised verdict is usable: it has a positive effect, or has failed and has none, and its
    /// lists hold no nulls.
    /// </summary>
    public static bool IsSound(MetricVerdict? verdict) =>
        verdict is { Verdict: Verdict.Failed, Effect: null } or { Effect: { Low: > 0, Median: > 0, High: > 0 } }
        && !verdict.Flags.Contains(null)
        && !verdict.Grew.Contains(null);
}
