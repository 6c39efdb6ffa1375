using System.Text;
using System.Text.Json;
using FlyDiag.Input;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Storage;

/// <summary>The changes of one night, or of one commit of a backfill.</summary>
internal sealed record ChangeSet(string Id, bool Nightly, IReadOnlyList<Change> Changes);

/// <param name="Checkpoints">Oldest first.</param>
internal sealed record StoredChecks(IReadOnlyList<Checkpoint> Checkpoints, IReadOnlyList<ChangeSet> ChangeSets);

/// <summary>
/// What paired comparisons have found. Each night writes files of its own, so shards merge by copying. A checkpoint
/// holds its changes, and a file of rulings repeats them in the first format, so either can stand in for the other.
/// </summary>
internal sealed class CheckpointStore(RunStore store)
{
    private static readonly JsonSerializerOptions Compact = new(ComparisonJson.Options) { WriteIndented = false };

    private string RulingsFolder => Path.Combine(store.Root, "rulings");

    /// <summary>Inside the folder that workflows keep from night to night.</summary>
    private string ChecksFolder => Path.Combine(RulingsFolder, "checks");

    public StoredChecks Load()
    {
        var checkpoints = Load(ChecksFolder, ReadCheckpoint).OrderBy(one => one.Started).ToList();
        var whole = checkpoints.Where(one => one.Changes is not null).Select(one => one.Id).ToHashSet();
        var nightly = checkpoints.ToLookup(one => one.Commit.Id, one => one.Nightly);
        var ruled = Load(RulingsFolder, ReadRulings)
            .Where(file => !whole.Contains(file.Id))
            .Select(file => new ChangeSet(
                file.Id,
                file.Changes.Any(change => nightly[change.After].DefaultIfEmpty(true).Contains(true)),
                file.Changes
            ))
            .ToList();
        var ranges = ruled.SelectMany(set => set.Changes).Select(change => (change.Subject, change.After)).ToHashSet();
        var own = checkpoints.Select(one => new ChangeSet(one.Id, one.Nightly, one.Changes ?? Unruled(one)));
        return new StoredChecks(checkpoints, [.. ruled, .. own.Where(set => set.Changes.Count > 0)]);

        // An older checkpoint has moved its baselines past what its rulings told, even if those are lost.
        List<Change> Unruled(Checkpoint older) =>
            [
                .. older
                    .Comparisons.SelectMany(ChangeFinder.In)
                    .Where(change => change is { IsConfirmed: true, Gated: true, Uncommitted: false })
                    .Where(change => !ranges.Contains((change.Subject, change.After))),
            ];
    }

    /// <summary>The checkpoint goes first: a kill between the two then loses nothing.</summary>
    public void Add(Checkpoint checkpoint, IReadOnlyList<Ruling> rulings)
    {
        var id = Run.NewId(DateTimeOffset.UtcNow);
        var brief = checkpoint with { Comparisons = [.. checkpoint.Comparisons.Select(one => one with { Breakdown = [] })] };
        Write(ChecksFolder, id, JsonSerializer.SerializeToUtf8Bytes(brief, Compact));
        if (rulings.Count > 0)
        {
            Write(RulingsFolder, id, JsonSerializer.SerializeToUtf8Bytes(rulings, ResultJson.Options));
        }
    }

    private static void Write(string folder, string id, byte[] json)
    {
        AtomicFile.Write(Path.Combine(folder, $"{id}.json"), json, durable: true);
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
                var outcome =
                    folder == ChecksFolder
                        ? "the next night goes on from the check before it"
                        : "its changes are taken from the check of the same commit, if there is one";
                store.Warn($"{path} is damaged and left in place; {outcome}");
            }
        }

        return loaded;
    }

    private static string IdOf(string path) =>
        Path.GetFileNameWithoutExtension(path) is var id && FolderName.IsSafe(id) ? id : Fingerprints.Of(id);

    private static (string Id, List<Change> Changes) ReadRulings(string path, string text)
    {
        var rulings = JsonSerializer.Deserialize<Ruling[]>(text, ComparisonJson.Options);
        if (rulings is null || rulings.Contains(null))
        {
            throw new JsonException();
        }

        var changes = rulings.Select(ruling => ruling.ToChange()).OfType<Change>().ToList();
        return changes.All(IsSound) ? (IdOf(path), changes) : throw new JsonException();
    }

    private static Checkpoint ReadCheckpoint(string path, string text)
    {
        var json = Encoding.UTF8.GetBytes(text);
        RunJson.RefuseNewer(json, path, Checkpoint.CurrentFormatVersion);
        var checkpoint = JsonSerializer.Deserialize<Checkpoint>(json, ComparisonJson.Options)!;
        var isSound =
            checkpoint.Baselines.All(baseline => FolderName.IsSafe(baseline?.Commit))
            && !checkpoint.Comparisons.Contains(null)
            && (checkpoint.Changes ?? []).All(IsSound)
            && checkpoint.Doubts.All(IsSound);
        return isSound ? checkpoint with { Id = IdOf(path) } : throw new JsonException();
    }

    private static bool IsSound(Doubt? doubt) =>
        IsSound(doubt?.Suspicion)
        && doubt!.Nights > 0
        && doubt.Pairs.IsSound();

    private static bool IsSound(Change? change) =>
        change is { Verdicts.Count: > 0, Cases.Count: > 0 }
        && change.Verdicts.All(ComparisonJson.IsSound)
        && (change.Verdict == Verdict.Failed) == (change.Lead.Effect is null)
        && !change.Cases.Contains(null)
        && change.Grew?.Contains(null) != true;
}
