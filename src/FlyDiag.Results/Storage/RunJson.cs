using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using FlyDiag.Input;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Storage;

/// <summary>Reads and writes run.json, as docs/run-format.md specifies it.</summary>
internal static class RunJson
{
    public const string FileName = "run.json";

    private static readonly JsonSerializerOptions Compact = new(ResultJson.Options)
    {
        WriteIndented = false,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    private static readonly JsonSerializerOptions Whole = new(ResultJson.Options)
    {
        RespectRequiredConstructorParameters = true,
    };

    private static readonly JsonSerializerOptions Summary = new(Whole)
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { RemoveLargeProperties } },
    };

    /// <summary>
    /// Serialises a run with one line for each result. That is under half the size of indented JSON, and still suits
    /// grep and diff.
    /// </summary>
    public static byte[] Write(Run run)
    {
        var fields = JsonSerializer
            .SerializeToElement(run, Compact)
            .EnumerateObject()
            .Select(field => $"  \"{field.Name}\": " + FormatValue(field.Value));
        return Encoding.UTF8.GetBytes($"{{\n{string.Join(",\n", fields)}\n}}\n");

        static string FormatValue(JsonElement value) =>
            value.ValueKind == JsonValueKind.Array
                ? $"[{string.Join(',', value.EnumerateArray().Select(item => "\n    " + item.GetRawText()))}\n  ]"
                : value.GetRawText();
    }

    /// <summary>Parses and validates a run.</summary>
    /// <param name="summary">
    /// Whether to leave out timelines, bursts, attribution and stderr, which are most of the file.
    /// </param>
    /// <exception cref="InputException">The format is newer than this program.</exception>
    /// <exception cref="JsonException">The file is damaged.</exception>
    public static Run Read(ReadOnlySpan<byte> json, string path, bool summary)
    {
        json = json.StartsWith(Encoding.UTF8.Preamble) ? json[Encoding.UTF8.Preamble.Length..] : json;
        RefuseNewer(json, path, Run.CurrentFormatVersion);

        var run = JsonSerializer.Deserialize<Run>(json, summary ? Summary : Whole)!;
        return RunRules.Violation(run) is { } violation ? throw new JsonException(violation) : run;
    }

    public static void RefuseNewer(ReadOnlySpan<byte> json, string path, int current)
    {
        if (VersionOf(json) is var version && version > current)
        {
            throw new InputException(
                $"{path}: written in format {version}, and this flydiag reads up to {current}; update flydiag"
            );
        }
    }

    /// <summary>
    /// Reads only the format's version, because a newer format may have changed the shape of everything else.
    /// </summary>
    private static long VersionOf(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json);
        while (reader.Read())
        {
            if (
                reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 }
                && reader.ValueSpan.SequenceEqual("format_version"u8)
                && reader.Read()
                && reader.TokenType == JsonTokenType.Number
                && reader.TryGetInt64(out var version)
                && version > 0
            )
            {
                return version;
            }
        }

        throw new JsonException("it has no format_version");
    }

    private static void RemoveLargeProperties(JsonTypeInfo type)
    {
        if (type.Type == typeof(CaseResult))
        {
            var largeProperties = type
                .Properties.Where(property => property.Name is "timeline" or "burst" or "attribution" or "stderr_tail")
                .ToList();
            foreach (var property in largeProperties)
            {
                type.Properties.Remove(property);
            }
        }
    }
}
