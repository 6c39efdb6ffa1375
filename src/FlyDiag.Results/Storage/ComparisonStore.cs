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

    /// <summary>Writes the JSON and the samples to a new folder, and gives its path.</summary>
    public string Add(PairedComparison comparison)
    {
        var range = $"{CommitIds.Abbreviate(comparison.Base.Id)}-{CommitIds.Abbreviate(comparison.Head.Id)}";
        var folder = Path.Combine(store.Root, Name, range, Run.NewId(DateTimeOffset.UtcNow));
        AtomicFile.Write(Path.Combine(folder, SamplesCsv.FileName), SamplesCsv.Write(comparison.Sides));
        AtomicFile.Write(Path.Combine(folder, FileName), JsonSerializer.Serialize(comparison, ComparisonJson.Options));
        return folder;
    }

    /// <summary>Newest first.</summary>
    public List<StoredComparison> Load()
    {
        var root = Path.Combine(store.Root, Name);
        var folders = Directory.Exists(root) ? Directory.GetDirectories(root).SelectMany(Directory.GetDirectories) : [];
        return
        [
            .. folders
                .Where(folder => File.Exists(Path.Combine(folder, FileName)))
                .OrderByDescending(Path.GetFileName, StringComparer.Ordinal)
                .Select(Read)
                .OfType<StoredComparison>(),
        ];
    }

    private StoredComparison? Read(string folder)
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
