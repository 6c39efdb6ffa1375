using System.Text.Json;
using System.Text.Json.Serialization;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Storage;

/// <summary>A comparison wherever it is stored or printed. What is read has all that the pages rely on.</summary>
internal sealed class ComparisonJson : JsonConverter<PairedComparison>
{
    public static JsonSerializerOptions Options { get; } =
        new(ResultJson.Options) { RespectRequiredConstructorParameters = true, Converters = { new ComparisonJson() } };

    public override PairedComparison Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var stored = JsonSerializer.Deserialize<Comparison>(ref reader, options)!;
        IEnumerable<object?> rows =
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
        return !rows.Contains(null) && ComparisonFormat.Read(stored) is var read && read.Verdicts.All(IsSound)
            ? read
            : throw new JsonException();
    }

    public override void Write(Utf8JsonWriter writer, PairedComparison value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(writer, ComparisonFormat.Write(value), options);

    public static bool IsSound(MetricVerdict? verdict) =>
        verdict is { Verdict: Verdict.Failed, Effect: null } or { Effect: { Low: > 0, Median: > 0, High: > 0 } }
        && !verdict.Flags.Contains(null)
        && !verdict.Grew.Contains(null);
}
