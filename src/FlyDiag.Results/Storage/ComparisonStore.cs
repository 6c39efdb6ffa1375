using System.Text.Json;
using FlyDiag.Input;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Storage;

/// <param name="Folder">Within the reports folder, with forward slashes.</param>
internal sealed record StoredComparison(string Folder, PairedComparison Comparison);

/// <summary>The comparisons under <c>comparisons/BASE-HEAD/ID</c>.</summary>
internal sealed class ComparisonStore(RunStore store)
{
    private const string Name = "comparisons";
    private const string FileName = "comparison.json";
    private const string PairsName = "pairs.json";

    private static readonly JsonSerializerOptions Compact = new(ComparisonJson.Options) { WriteIndented = false };

    /// <summary>Writes the JSON and the samples to a new folder, and gives its path.</summary>
    public string Add(PairedComparison comparison)
    {
        var folder = Path.Combine(FolderOf(comparison.Base, comparison.Head), Run.NewId(DateTimeOffset.UtcNow));
        if (comparison.Pairs is { } pairs)
        {
            AtomicFile.Write(Path.Combine(folder, PairsName), JsonSerializer.SerializeToUtf8Bytes(pairs, Compact));
        }

        AtomicFile.Write(Path.Combine(folder, SamplesCsv.FileName), SamplesCsv.Write(comparison.Sides));
        AtomicFile.Write(Path.Combine(folder, FileName), JsonSerializer.Serialize(comparison, ComparisonJson.Options));
        return folder;
    }

    /// <summary>Full paths, newest first.</summary>
    public List<string> Folders()
    {
        var root = Path.Combine(store.Root, Name);
        var folders = Directory.Exists(root) ? Directory.GetDirectories(root).SelectMany(Directory.GetDirectories) : [];
        return
        [
            .. folders
                .Where(folder => File.Exists(Path.Combine(folder, FileName)))
                .OrderByDescending(Path.GetFileName, StringComparer.Ordinal),
        ];
    }

    /// <summary>By the folder's name alone.</summary>
    public static bool HasHead(string folder, string commit) =>
        Path.GetDirectoryName(folder)!.EndsWith($"-{CommitIds.Abbreviate(commit)}", StringComparison.Ordinal);

    /// <summary>The comparisons of two revisions that can be continued, with their pairs, newest first.</summary>
    public IEnumerable<PairedComparison> WithPairs(CommitInfo before, CommitInfo after) =>
        from folder in Directory.Exists(FolderOf(before, after))
            ? Directory.GetDirectories(FolderOf(before, after))
            : []
        where File.Exists(Path.Combine(folder, PairsName)) && File.Exists(Path.Combine(folder, FileName))
        orderby File.GetLastWriteTimeUtc(Path.Combine(folder, FileName)) descending
        let pairs = ReadPairs(Path.Combine(folder, PairsName))
        let stored = pairs is null ? null : Read(folder)
        where stored is not null
        select stored.Comparison with
        {
            Pairs = pairs,
        };

    private string FolderOf(CommitInfo before, CommitInfo after) =>
        Path.Combine(store.Root, Name, $"{CommitIds.Abbreviate(before.Id)}-{CommitIds.Abbreviate(after.Id)}");

    private StoredPairs? ReadPairs(string path)
    {
        try
        {
            var pairs = JsonSerializer.Deserialize<StoredPairs>(TextFile.Read(path, Limits.DataFileBytes), Compact);
            return
                pairs is { Looks: > 0 and < 10_000, Seconds: >= 0 and < 1e9 }
                && pairs.Metrics.All(metric => metric?.IsSound() == true)
                ? pairs
                : throw new JsonException();
        }
        catch (Exception failure) when (failure is JsonException or InputException)
        {
            store.Warn($"{path} is damaged and left in place; that comparison cannot be continued");
            return null;
        }
    }

    /// <summary>Null, with a warning, for one that is damaged.</summary>
    public StoredComparison? Read(string folder)
    {
        var path = Path.Combine(folder, FileName);
        try
        {
            var comparison = JsonSerializer.Deserialize<PairedComparison>(
                TextFile.Read(path, Limits.DataFileBytes),
                ComparisonJson.Options
            );
            var parts = Path.GetRelativePath(store.Root, folder)
                .Split(Path.DirectorySeparatorChar)
                .Select(Uri.EscapeDataString);
            return new StoredComparison(string.Join('/', parts), comparison ?? throw new JsonException());
        }
        catch (Exception failure) when (failure is JsonException or InputException)
        {
            store.Warn($"{path} is damaged and left in place; the comparison is not listed");
            return null;
        }
    }
}
