using System.Text;
using System.Text.Json;
using FlyDiag.Input;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Storage;

/// <summary>The changes of one night, or of one commit of a backfill.</summary>
internal sealed record ChangeSet(string Id, bool Nightly, IReadOnlyList<Change> Changes);

/// <summary>All stored checkpoints, and the changes that they found.</summary>
/// <param name="Checkpoints">The checkpoints, oldest first.</param>
internal sealed record StoredChecks(IReadOnlyList<Checkpoint> Checkpoints, IReadOnlyList<ChangeSet> ChangeSets);

/// <summary>
/// Reads and writes what each night's paired comparisons found. Each night writes its own files, so shards are merged
/// by copying. A checkpoint holds its changes, and a file of rulings repeats them in the oldest format, so the changes
/// survive the loss of either file.
/// </summary>
internal sealed class CheckpointStore(RunStore store)
{
    /// <summary>
    /// Checkpoints in the older format do not hold their changes. If there are at most this many, they are always read
    /// in full to recover changes. More are read in full only if a file of rulings is damaged.
    /// </summary>
    private const int FewCheckpoints = 30;

    private static readonly JsonSerializerOptions Compact = new(ComparisonJson.Options) { WriteIndented = false };

    private string RulingsFolder => Path.Combine(store.Root, "rulings");

    /// <summary>
    /// The folder of checkpoints. It is inside the rulings folder, because the workflows keep that folder from night to
    /// night.
    /// </summary>
    private string ChecksFolder => Path.Combine(RulingsFolder, "checks");

    /// <summary>Loads every change, and every checkpoint in full.</summary>
    public StoredChecks Load()
    {
        var heads = LoadHeads();
        return heads with { Checkpoints = [.. heads.Checkpoints.Select(LoadInFull).OfType<Checkpoint>()] };
    }

    /// <summary>
    /// Loads the rest of a checkpoint of which only the start was read. Warns and returns null if its file is damaged.
    /// </summary>
    public Checkpoint? LoadInFull(Checkpoint checkpoint) =>
        checkpoint.PartlyReadFile is { } file ? TryRead(file.FullName, ReadCheckpoint) : checkpoint;

    /// <summary>
    /// Loads every change, but only the start of each checkpoint, without its comparisons, baselines and suspicions.
    /// </summary>
    public StoredChecks LoadHeads()
    {
        var checkpoints = FilesIn(ChecksFolder)
            .Select(ReadHead)
            .OfType<Checkpoint>()
            .OrderBy(checkpoint => checkpoint.Started)
            .ToList();
        var idsWithChanges = checkpoints
            .Where(checkpoint => checkpoint.Changes is not null)
            .Select(checkpoint => checkpoint.Id)
            .ToHashSet();

        // A file of rulings is needed only if the checkpoint with the same id is missing or does not hold its changes.
        var rulingFiles = FilesIn(RulingsFolder).ConvertAll(path => TryRead(path, ReadRulings));
        var nightlyByCommit = checkpoints.ToLookup(
            checkpoint => checkpoint.Commit.Id,
            checkpoint => checkpoint.Nightly
        );
        var fromRulings = rulingFiles
            .OfType<ChangeSet>()
            .Where(file => !idsWithChanges.Contains(file.Id))
            .Select(file => new ChangeSet(file.Id, file.Changes.Any(IsFromNightly), file.Changes))
            .ToList();
        var coveredByRulings = fromRulings
            .SelectMany(set => set.Changes)
            .Select(change => (change.Subject, change.After))
            .ToHashSet();

        var shouldRecover = rulingFiles.Contains(null) || checkpoints.Count - idsWithChanges.Count <= FewCheckpoints;
        var fromCheckpoints = checkpoints.Select(checkpoint => new ChangeSet(
            checkpoint.Id,
            checkpoint.Nightly,
            checkpoint.Changes ?? (shouldRecover ? RecoverChanges(checkpoint) : [])
        ));
        return new StoredChecks(checkpoints, [.. fromRulings, .. fromCheckpoints.Where(set => set.Changes.Count > 0)]);

        // Rulings do not say whether a backfill wrote them. A commit without a checkpoint counts as nightly.
        bool IsFromNightly(Change change) => nightlyByCommit[change.After].DefaultIfEmpty(true).Contains(true);

        // A checkpoint in the older format has moved its baselines past its changes, even if its rulings are lost. No
        // later night would find those changes again, so they are rebuilt from the checkpoint's comparisons.
        List<Change> RecoverChanges(Checkpoint older) =>
            [
                .. (LoadInFull(older)?.Comparisons ?? [])
                    .SelectMany(ChangeFinder.In)
                    .Where(change => change is { IsConfirmed: true, Gated: true, Uncommitted: false })
                    .Where(change => !coveredByRulings.Contains((change.Subject, change.After))),
            ];
    }

    /// <summary>
    /// Stores a night's checkpoint and rulings. The checkpoint is written first, so that nothing is lost if the process
    /// is killed between the two writes.
    /// </summary>
    public void Add(Checkpoint checkpoint, IReadOnlyList<Ruling> rulings)
    {
        var id = Run.NewId(DateTimeOffset.UtcNow);
        var trimmed = checkpoint with
        {
            Comparisons = WithoutBreakdown(checkpoint.Comparisons),
            FollowUps = WithoutBreakdown(checkpoint.FollowUps),
            Rechecks = WithoutBreakdown(checkpoint.Rechecks),
        };
        Write(ChecksFolder, id, JsonSerializer.SerializeToUtf8Bytes(trimmed, Compact));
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
                return ReadCheckpoint(path, Encoding.UTF8.GetString(head)) with { PartlyReadFile = new FileInfo(path) };
            }
        }
        catch (JsonException)
        {
            // The file's members may be in another order, so the whole file is read below.
        }

        return TryRead(path, ReadCheckpoint);
    }

    /// <summary>
    /// Reads a file, and parses it with a function of its path and text. Warns and returns null if the file is damaged
    /// or unreadable. The error for a file in a newer format is not caught.
    /// </summary>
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
        return changes.All(IsValid) ? new ChangeSet(IdOf(path), Nightly: true, changes) : throw new JsonException();
    }

    private static Checkpoint ReadCheckpoint(string path, string text)
    {
        var json = Encoding.UTF8.GetBytes(text);
        RunJson.RefuseNewer(json, path, Checkpoint.CurrentFormatVersion);
        var checkpoint = JsonSerializer.Deserialize<Checkpoint>(json, ComparisonJson.Options)!;
        var isValid =
            checkpoint.Baselines.All(baseline => FolderName.IsSafe(baseline?.Commit))
            && !checkpoint.AllComparisons.Contains(null)
            && !checkpoint.Accepted.Contains(null)
            && (checkpoint.Changes ?? []).All(IsValid)
            && checkpoint.Doubts.All(IsValid);
        return isValid ? checkpoint with { Id = IdOf(path) } : throw new JsonException();
    }

    private static bool IsValid(StoredSuspicion? suspicion) =>
        IsValid(suspicion?.Suspicion) && suspicion!.Nights > 0 && suspicion.Pairs.IsSound();

    private static bool IsValid(Change? change) =>
        change is { Verdicts.Count: > 0, Cases.Count: > 0 }
        && new[] { change.Before, change.After, change.Culprit, change.Suspect }.OfType<string>().All(FolderName.IsSafe)
        && change.Verdicts.All(ComparisonJson.IsSound)
        && (change.Verdict == Verdict.Failed) == (change.Lead.Effect is null)
        && !change.Cases.Contains(null)
        && change.Grew?.Contains(null) != true;
}
