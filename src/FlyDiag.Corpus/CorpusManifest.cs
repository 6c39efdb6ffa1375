using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using FlyDiag.Corpus.Generation;

namespace FlyDiag.Corpus;

/// <summary>
/// Builds the manifest, which describes every generated file, so that any change to a generator's output shows up as a
/// change to the manifest.
/// </summary>
internal static class CorpusManifest
{
    public const string FileName = "manifest.json";

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>Returns the manifest as JSON, with one line for each file.</summary>
    public static string Of(IEnumerable<(string Path, CorpusFile File)> files)
    {
        var entries = files
            .AsParallel()
            .AsOrdered()
            .Select(entry => "    " + JsonSerializer.Serialize(Describe(entry.Path, entry.File), Options));
        return FormattableString.Invariant(
            $"{{\n  \"seed\": {FragmentCorpus.Seed},\n  \"files\": [\n{string.Join(",\n", entries)}\n  ]\n}}\n"
        );
    }

    private static object Describe(string path, CorpusFile file)
    {
        var tree = file.Language == "csharp" ? SyntaxTreeSize.OfCSharp(file.Text) : null;
        return new
        {
            Path = path,
            file.Language,
            file.Shape,
            file.Lines,
            Sha256 = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(file.Text))),
            tree?.Elements,
            tree?.Depth,
            EditLine = file.Edit.Line,
            EditInsert = file.Edit.Insert,
            Errors = LinesByCode(file.Planted.Where(diagnostic => diagnostic.IsError)),
            Warnings = LinesByCode(file.Planted.Where(diagnostic => !diagnostic.IsError)),
        };
    }

    private static SortedDictionary<string, int[]> LinesByCode(IEnumerable<PlantedDiagnostic> planted) =>
        new(
            planted
                .GroupBy(diagnostic => diagnostic.Code, diagnostic => diagnostic.Line)
                .ToDictionary(group => group.Key, group => group.ToArray()),
            StringComparer.Ordinal
        );
}
