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
    /// <summary>So many older ones are read whole in any case; more only where a file of rulings is damaged.</summary>
    private const int FewCheckpoints = 30;

    private static readonly JsonSerializerOptions Compact = new(ComparisonJson.Options) { WriteIndented = false };

    private string RulingsFolder => Path.Combine(store.Root, "rulings");

    /// <summary>Inside the folder that workflows keep from night to night.</summary>
    private string ChecksFolder => Path.Combine(RulingsFolder, "checks");

    public StoredChecks Load()
    {
        var heads = LoadHeads();
        return heads with { Checkpoints = [.. heads.Checkpoints.Select(Whole).OfType<Checkpoint>()] };
    }

    /// <summary>Null, with a warning, for one that is damaged.</summary>
    public Checkpoint? Whole(Checkpoint checkpoint) =>
        checkpoint.HeadOf is { } file ? TryRead(file.FullName, ReadCheckpoint) : checkpoint;

    /// <summary>With every change, but without the checkpoints' comparisons, baselines and doubts.</summary>
    public StoredChecks LoadHeads()
    {
        var checkpoints = FilesIn(ChecksFolder)
            .Select(ReadHead)
            .OfType<Checkpoint>()
            .OrderBy(one => one.Started)
            .ToList();
        var whole = checkpoints.Where(one => one.Changes is not null).Select(one => one.Id).ToHashSet();
        var files = FilesIn(RulingsFolder).ConvertAll(path => TryRead(path, ReadRulings));
        var nightly = checkpoints.ToLookup(one => one.Commit.Id, one => one.Nightly);
        var ruled = files
            .OfType<ChangeSet>()
            .Where(file => !whole.Contains(file.Id))
            .Select(file => new ChangeSet(
                file.Id,
                file.Changes.Any(change => nightly[change.After].DefaultIfEmpty(true).Contains(true)),
                file.Changes
            ))
            .ToList();
        var ranges = ruled.SelectMany(set => set.Changes).Select(change => (change.Subject, change.After)).ToHashSet();
        var mayLackRulings = files.Contains(null) || checkpoints.Count - whole.Count <= FewCheckpoints;
        var own = checkpoints.Select(one => new ChangeSet(
            one.Id,
            one.Nightly,
            one.Changes ?? (mayLackRulings ? Unruled(one) : [])
        ));
        return new StoredChecks(checkpoints, [.. ruled, .. own.Where(set => set.Changes.Count > 0)]);

        // An older checkpoint has moved its baselines past what its rulings told, even if those are lost.
        List<Change> Unruled(Checkpoint older) =>
            [
                .. (Whole(older)?.Comparisons ?? [])
                    .SelectMany(ChangeFinder.In)
                    .Where(change => change is { IsConfirmed: true, Gated: true, Uncommitted: false })
                    .Where(change => !ranges.Contains((change.Subject, change.After))),
            ];
    }

    /// <summary>The checkpoint goes first: a kill between the two then loses nothing.</summary>
    public void Add(Checkpoint checkpoint, IReadOnlyList<Ruling> rulings)
    {
        var id = Run.NewId(DateTimeOffset.UtcNow);
        var brief = checkpoint with
        {
            Comparisons = WithoutBreakdown(checkpoint.Comparisons),
            FollowUps = WithoutBreakdown(checkpoint.FollowUps),
            Rechecks = WithoutBreakdown(checkpoint.Rechecks),
        };
        Write(ChecksFolder, id, JsonSerializer.SerializeToUtf8Bytes(brief, Compact));
        if (rulings.Count > 0)
        {
            Write(RulingsFolder, id, JsonSerializer.SerializeToUtf8Bytes(rulings, ResultJson.Options));
        }
    }

    private static List<PairedComparison> WithoutBreakdown(IEnumerable<PairedComparison> comparisons) =>
        [.. comparisons.Select(comparison => comparison with { Breakdown = [] })];

    private static void Write(string folder, string id, byte[] json)
    {
        AtomicFile.Write(Path.Combine(folder, $"{id}.json"), json, durable: true);
        FolderSync.Flush(folder);
    }

    private static List<string> FilesIn(string folder) =>
        Directory.Exists(folder) ? [.. Directory.GetFiles(folder, "*.json").Order(StringComparer.Ordinal)] : [];

    private Checkpoint? ReadHead(string path)
    {
        try
        {
            if (JsonHead.Read(path, "comparisons") is { } head)
            {
                return ReadCheckpoint(path, Encoding.UTF8.GetString(head)) with { HeadOf = new FileInfo(path) };
            }
        }
        catch (JsonException)
        {
            // Its members may be in another order.
        }

        return TryRead(path, ReadCheckpoint);
    }

    private T? TryRead<T>(string path, Func<string, string, T> read)
        where T : class
    {
        string? text = null;
        try
        {
            text = TextFile.Read(path, Limits.DataFileBytes);
            return read(path, text);
        }
        catch (Exception failure) when (failure is JsonException || (failure is InputException && text is null))
        {
            var outcome =
                Path.GetDirectoryName(path) == ChecksFolder
                    ? "the next night goes on from the check before it"
                    : "its changes are taken from the check of the same commit, if there is one";
            store.Warn($"{path} is damaged and left in place; {outcome}");
            return null;
        }
    }

    private static string IdOf(string path) =>
        Path.GetFileNameWithoutExtension(path) is var id && FolderName.IsSafe(id) ? id : Fingerprints.Of(id);

    private static ChangeSet ReadRulings(string path, string text)
    {
        var rulings = JsonSerializer.Deserialize<Ruling[]>(text, ComparisonJson.Options);
        if (rulings is null || rulings.Contains(null))
        {
            throw new JsonException();
        }

        var changes = rulings.Select(ruling => ruling.ToChange()).OfType<Change>().ToList();
        return changes.All(IsSound) ? new ChangeSet(IdOf(path), Nightly: true, changes) : throw new JsonException();
    }

    private static Checkpoint ReadCheckpoint(string path, string text)
    {
        var json = Encoding.UTF8.GetBytes(text);
        RunJson.RefuseNewer(json, path, Checkpoint.CurrentFormatVersion);
        var checkpoint = JsonSerializer.Deserialize<Checkpoint>(json, ComparisonJson.Options)!;
        var isSound =
            checkpoint.Baselines.All(baseline => FolderName.IsSafe(baseline?.Commit))
            && !checkpoint.AllComparisons.Contains(null)
            && !checkpoint.Accepted.Contains(null)
            && (checkpoint.Changes ?? []).All(IsSound)
            && checkpoint.Doubts.All(IsSound);
        return isSound ? checkpoint with { Id = IdOf(path) } : throw new JsonException();
    }

    private static bool IsSound(Doubt? doubt) =>
        IsSound(doubt?.Suspicion) && doubt!.Nights > 0 && doubt.Pairs.IsSound();

    private static bool IsSound(Change? change) =>
        change is { Verdicts.Count: > 0, Cases.Count: > 0 }
        && new[] { change.Before, change.After, change.Culprit, change.Suspect }.OfType<string>().All(FolderName.IsSafe)
        && change.Verdicts.All(ComparisonJson.IsSound)
        && (change.Verdict == Verdict.Failed) == (change.Lead.Effect is null)
        && !change.Cases.Contains(null)
        && change.Grew?.Contains(null) != true;
}
