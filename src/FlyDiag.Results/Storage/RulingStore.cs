using System.Text;
using System.Text.Json;
using FlyDiag.Input;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Storage;

/// <summary>The rulings of one night.</summary>
internal sealed record RulingFile(string Id, IReadOnlyList<Ruling> Rulings);

/// <summary>
/// What paired comparisons have found. Each night writes files of its own, so shards merge by copying.
/// </summary>
internal sealed class RulingStore(RunStore store)
{
    public static readonly JsonSerializerOptions Reading = new(ResultJson.Options)
    {
        RespectRequiredConstructorParameters = true,
    };

    private static readonly JsonSerializerOptions Compact = new(ResultJson.Options) { WriteIndented = false };

    private string RulingsFolder => Path.Combine(store.Root, "rulings");

    /// <summary>Inside the folder that workflows keep from night to night.</summary>
    private string ChecksFolder => Path.Combine(RulingsFolder, "checks");

    public List<RulingFile> LoadRulings() => Load(RulingsFolder, ReadRulings);

    /// <summary>Oldest first.</summary>
    public List<PairedCheck> LoadChecks() => [.. Load(ChecksFolder, ReadCheck).OrderBy(check => check.Started)];

    public void Add(IReadOnlyList<Ruling> rulings)
    {
        if (rulings.Count > 0)
        {
            Write(RulingsFolder, JsonSerializer.SerializeToUtf8Bytes(rulings, ResultJson.Options));
        }
    }

    public void Add(PairedCheck check) => Write(ChecksFolder, JsonSerializer.SerializeToUtf8Bytes(check, Compact));

    private static void Write(string folder, byte[] json)
    {
        AtomicFile.Write(Path.Combine(folder, $"{Run.NewId(DateTimeOffset.UtcNow)}.json"), json, durable: true);
        FolderSync.Flush(folder);
    }

    private static List<string> FilesIn(string folder) =>
        Directory.Exists(folder) ? [.. Directory.GetFiles(folder, "*.json").Order(StringComparer.Ordinal)] : [];

    private List<T> Load<T>(string folder, Func<string, string, T> read)
    {
        List<T> loaded = [];
        foreach (var path in FilesIn(folder))
        {
            string? text = null;
            try
            {
                text = TextFile.Read(path, Limits.DataFileBytes);
                loaded.Add(read(path, text));
            }
            catch (Exception failure) when (failure is JsonException || (failure is InputException && text is null))
            {
                store.Warn($"{path} is damaged and left in place; what it settled is compared again");
            }
        }

        return loaded;
    }

    private static RulingFile ReadRulings(string path, string text)
    {
        var id = Path.GetFileNameWithoutExtension(path);
        var rulings = JsonSerializer.Deserialize<Ruling[]>(text, Reading);
        return
            rulings is not null
            && rulings.All(ruling =>
                ruling is not null
                && IsSound(ruling.Result)
                && IsSound(ruling.Decisive)
                && ruling.Grew?.Contains(null) != true
            )
            ? new RulingFile(FolderName.IsSafe(id) ? id : Fingerprints.Of(id), rulings)
            : throw new JsonException();
    }

    private static PairedCheck ReadCheck(string path, string text)
    {
        var json = Encoding.UTF8.GetBytes(text);
        RunJson.RefuseNewer(json, path, PairedCheck.CurrentFormatVersion);
        var check = JsonSerializer.Deserialize<PairedCheck>(json, Reading)!;
        return check.Baselines.All(baseline => FolderName.IsSafe(baseline?.Commit)) && check.Comparisons.All(IsSound)
            ? check
            : throw new JsonException();
    }

    public static bool IsSound(Comparison? comparison) =>
        comparison is not null
        && comparison.Resources.All(resource => resource is { Ratio: not null } or { Verdict: not Verdict.Slower })
        && comparison.Results.All(IsSound)
        && comparison.Overall.All(overall => IsSound(overall?.AsRow()));

    private static bool IsSound(ComparisonResult? result) =>
        result is { Verdict: Verdict.Failed, Ratio: null } or { Ratio: { Low: > 0, Median: > 0, High: > 0 } }
        && !result.Flags.Contains(null);
}
