using System.Text.Json;
using FlyDiag.Input;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Storage;

/// <summary>A comparison with the folder from which it was read.</summary>
/// <param name="Folder">The folder as a URL path, relative to the reports folder.</param>
internal sealed record StoredComparison(string Folder, PairedComparison Comparison);

/// <summary>Reads and writes the comparisons under <c>comparisons/BASE-HEAD/ID</c>.</summary>
internal sealed class ComparisonStore(RunStore store)
{
    private const string RootFolderName = "comparisons";
    private const string FileName = "comparison.json";
    private const string PairsFileName = "pairs.json";

    private static readonly JsonSerializerOptions Compact = new(ComparisonJson.Options) { WriteIndented = false };

    /// <summary>Writes the comparison's JSON and samples to a new folder, and returns the folder's path.</summary>
    public string Add(PairedComparison comparison)
    {
        var folder = Path.Combine(FolderOf(comparison.Base, comparison.Head), Run.NewId(DateTimeOffset.UtcNow));
        if (comparison.Pairs is { } pairs)
        {
            AtomicFile.Write(Path.Combine(folder, PairsFileName), JsonSerializer.SerializeToUtf8Bytes(pairs, Compact));
        }

        AtomicFile.Write(Path.Combine(folder, SamplesCsv.FileName), SamplesCsv.Write(comparison.Sides));
        AtomicFile.Write(Path.Combine(folder, FileName), JsonSerializer.Serialize(comparison, ComparisonJson.Options));
        return folder;
    }

    /// <summary>Returns the full paths of all comparisons' folders, newest first.</summary>
    public List<string> Folders()
    {
        var root = Path.Combine(store.Root, RootFolderName);
        var folders = Directory.Exists(root) ? Directory.GetDirectories(root).SelectMany(Directory.GetDirectories) : [];
        return
        [
            .. folders
                .Where(folder => File.Exists(Path.Combine(folder, FileName)))
                .OrderByDescending(Path.GetFileName, StringComparer.Ordinal),
        ];
    }

    /// <summary>
    /// Returns whether the commit is the head of the comparison in this folder, judging by the path alone.
    /// </summary>
    public static bool HasHead(string folder, string commit) =>
        Path.GetDirectoryName(folder)!.EndsWith($"-{CommitIds.Abbreviate(commit)}", StringComparison.Ordinal);

    /// <summary>
    /// Returns the comparisons of two revisions that can be continued, with their pairs, newest first. Each is read
    /// only when the enumeration reaches it.
    /// </summary>
    public IEnumerable<PairedComparison> WithPairs(CommitInfo before, CommitInfo after) =>
        ReadWithPairs(
            Directory.Exists(FolderOf(before, after)) ? Directory.GetDirectories(FolderOf(before, after)) : []
        );

    private IEnumerable<PairedComparison> ReadWithPairs(string[] folders)
    {
        var newestFirst = folders
            .Where(folder =>
                File.Exists(Path.Combine(folder, PairsFileName)) && File.Exists(Path.Combine(folder, FileName))
            )
            .OrderByDescending(folder => File.GetLastWriteTimeUtc(Path.Combine(folder, FileName)));
        foreach (var folder in newestFirst)
        {
            if (ReadPairs(Path.Combine(folder, PairsFileName)) is { } pairs && Read(folder) is { } stored)
            {
                yield return stored.Comparison with
                {
                    Pairs = pairs,
                };
            }
        }
    }

    private string FolderOf(CommitInfo before, CommitInfo after) =>
        Path.Combine(store.Root, RootFolderName, $"{CommitIds.Abbreviate(before.Id)}-{CommitIds.Abbreviate(after.Id)}");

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

    /// <summary>Reads the comparison in a folder. Warns and returns null if its file is damaged.</summary>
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
