using System.Text.Json;
using System.Text.Json.Serialization;
using FlyDiag.Input;

namespace FlyDiag.Results.Importing;

/// <summary>
/// The fields that BenchmarkDotNet's full and brief JSON reports have in common. Times are nanoseconds per operation.
/// </summary>
internal sealed record BenchmarkDotNetReport(
    BenchmarkDotNetReport.Host? HostEnvironmentInfo,
    List<BenchmarkDotNetReport.Benchmark?>? Benchmarks
)
{
    private static readonly JsonSerializerOptions Lenient = new()
    {
        PropertyNameCaseInsensitive = true,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        NumberHandling = JsonNumberHandling.AllowReadingFromString,
        Converters = { new LazyText() },
    };

    public static BenchmarkDotNetReport Parse(string path, string text)
    {
        try
        {
            var report = JsonSerializer.Deserialize<BenchmarkDotNetReport>(text, Lenient);
            if (report is not { Benchmarks.Count: > 0 })
            {
                throw new InputException(
                    $"{path}: not a BenchmarkDotNet report with results: it lists no \"Benchmarks\""
                );
            }

            return report
                .Benchmarks.SelectMany(benchmark => benchmark?.Statistics?.OriginalValues ?? [])
                .All(double.IsFinite)
                ? report
                : throw new InputException($"{path}: a time in \"OriginalValues\" is not a finite number");
        }
        catch (JsonException cause)
        {
            throw new InputException(
                $"{path}: line {cause.LineNumber + 1}: not a BenchmarkDotNet report, at {cause.Path}: "
                    + (
                        cause.Message.Contains("could not be converted", StringComparison.Ordinal)
                            ? "it holds another kind of value there"
                            : cause.Message.Split(" Path: ")[0]
                    ),
                cause
            );
        }
    }

    public sealed record Host(
        string? OsVersion,
        string? ProcessorName,
        int? LogicalCoreCount,
        string? RuntimeVersion,
        string? Architecture
    );

    /// <param name="DisplayInfo">
    /// Text of the form <c>Type.Method: Job(Setting=Value, …) [Parameter=Value, …]</c>. No other field names the job.
    /// </param>
    /// <param name="Parameters">Text of the form <c>Name=Value&amp;…</c>, with long values shortened.</param>
    /// <param name="Statistics">The times, or null if the benchmark failed.</param>
    public sealed record Benchmark(
        string? DisplayInfo,
        string? Namespace,
        string? Type,
        string? Method,
        string? MethodTitle,
        string? Parameters,
        string? FullName,
        Summary? Statistics,
        Allocations? Memory
    );

    /// <param name="OriginalValues">The individual times. Reports of old versions lack them.</param>
    public sealed record Summary(double[]? OriginalValues, int? N, double? Min, double? Median, double? Max);

    public sealed record Allocations(long? BytesAllocatedPerOperation);

    /// <summary>
    /// Reads a string that may be wrapped in an object. Before version 0.10, BenchmarkDotNet wrote some strings as the
    /// <c>Lazy</c> that held them.
    /// </summary>
    private sealed class LazyText : JsonConverter<string>
    {
        public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            if (reader.TokenType != JsonTokenType.StartObject)
            {
                return reader.GetString();
            }

            var lazy = JsonElement.ParseValue(ref reader);
            return lazy.TryGetProperty("Value", out var value) && value.ValueKind == JsonValueKind.String
                ? value.GetString()
                : null;
        }

        public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value);
    }
}
