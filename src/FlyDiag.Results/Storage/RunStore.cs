using System.Buffers;
using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using FlyDiag.Input;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Storage;

/// <summary>
/// Reads and writes the runs under <c>runs/COMMIT/RUN_ID</c>. A run is written to a staging folder, appears by one
/// rename, and never changes, so writers need no lock.
/// </summary>
/// <param name="warn">Is called once for each damaged file.</param>
public sealed class RunStore(string reportsDirectory, Action<string> warn)
{
    private const string StagingPrefix = ".staging-";

    /// <summary>
    /// A write takes under a second, so a staging folder of this age was left by a process that was killed.
    /// </summary>
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromDays(1);

    private readonly HashSet<string> warned = [];

    /// <summary>The reports folder, as a full path.</summary>
    public string Root { get; } =
        reportsDirectory.Length > 0
            ? Path.GetFullPath(reportsDirectory)
            : throw new InputException("the reports folder has an empty name");

    private string RunsFolder => Path.Combine(Root, "runs");

    /// <summary>
    /// Throws if a run could not be stored, so that a command fails before an hour of measuring and not after it.
    /// </summary>
    public void EnsureWritable() =>
        WithStagingFolder(staging => AtomicFile.Write(Path.Combine(staging, "probe"), [0], durable: true));

    /// <summary>Stores a run, and returns its folder.</summary>
    public string Save(Run run)
    {
        var folder = Path.Combine(RunsFolder, FolderName.Require(run.Commit.Id), FolderName.Require(run.Id));
        if (RunRules.Violation(run) is { } violation)
        {
            throw new InputException($"run {run.Id} cannot be stored: {violation}");
        }

        WithStagingFolder(staging =>
        {
            WriteRunFile(Path.Combine(staging, SamplesCsv.FileName), Encoding.UTF8.GetBytes(SamplesCsv.Write(run)));
            WriteRunFile(Path.Combine(staging, RunJson.FileName), RunJson.Write(run));
            FolderSync.Flush(staging);
            var commitFolder = Directory.CreateDirectory(Path.GetDirectoryName(folder)!).FullName;
            Directory.Move(staging, folder);
            FolderSync.Flush(commitFolder);
            FolderSync.Flush(RunsFolder);
            FolderSync.Flush(Root);
        });
        return folder;
    }

    /// <summary>Returns the ids of the commits that have a run, in no meaningful order.</summary>
    public IReadOnlyList<string> Commits() => [.. FoldersIn(RunsFolder).Where(commit => RunIds(commit).Count > 0)];

    public IReadOnlyList<string> RunIds(string commit) =>
        FoldersIn(Path.Combine(RunsFolder, FolderName.Require(commit)));

    /// <summary>Loads a commit's runs with their samples, oldest first.</summary>
    public IReadOnlyList<Run> Load(string commit) => Load([commit], summary: false);

    /// <summary>Loads every run, oldest first, without samples, timelines, attribution and stderr.</summary>
    public IReadOnlyList<Run> LoadSummaries() => Load(FoldersIn(RunsFolder), summary: true);

    /// <summary>Loads the summaries of the runs of these commits, oldest first.</summary>
    internal IReadOnlyList<Run> LoadSummaries(IEnumerable<string> commits) => Load(commits, summary: true);

    /// <summary>
    /// Loads the head of every run, oldest first. A head is the start of the file, without the results.
    /// </summary>
    internal IReadOnlyList<Run> LoadHeads() => Load(FoldersIn(RunsFolder), ReadHead);

    /// <summary>
    /// Loads the summary of a run of which only the head was read. Warns and returns null if its file is damaged.
    /// </summary>
    internal Run? Summary(Run run) =>
        run.PartlyReadFile is { } file ? Read(file.DirectoryName!, summary: true, Warn) : run;

    private static Run? ReadHead(string folder, Action<string> reportDamage)
    {
        var path = Path.Combine(folder, RunJson.FileName);
        Run? run;
        try
        {
            run = JsonHead.Read(path, "results") is { } head ? RunJson.Read(head, path, summary: true) : null;
        }
        catch (JsonException)
        {
            run = null;
        }

        if (run?.Commit.Id != Path.GetFileName(Path.GetDirectoryName(folder)))
        {
            // The head is unreadable or names another commit. Reading the whole file reports any damage.
            run = Read(folder, summary: true, reportDamage);
        }

        return run is null ? null : run with { Results = [], PartlyReadFile = new FileInfo(path) };
    }

    private static void WriteRunFile(string path, byte[] bytes) =>
        AtomicFile.Write(path, bytes.Length <= Limits.DataFileBytes ? bytes : throw TooLarge(), durable: true);

    private static IOException TooLarge() =>
        new($"a run file is limited to {Limits.DataFileBytes / Limits.Megabyte} MB");

    /// <summary>
    /// Calls <paramref name="write"/> with a new staging folder, and deletes that folder afterwards unless it was
    /// renamed. Also deletes abandoned staging folders.
    /// </summary>
    private void WithStagingFolder(Action<string> write)
    {
        var staging = Path.Combine(RunsFolder, $"{StagingPrefix}{Guid.NewGuid():N}");
        try
        {
            var runs = Directory.CreateDirectory(staging).Parent!;
            var leftovers = runs.GetDirectories(StagingPrefix + "*")
                .Where(folder => DateTime.UtcNow - folder.LastWriteTimeUtc > AbandonedAfter);
            foreach (var leftover in leftovers)
            {
                Discard(leftover.FullName);
            }

            write(staging);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"cannot store a run in {Root}: {cause.Message}", cause);
        }
        finally
        {
            Discard(staging);
        }
    }

    private static void Discard(string staging)
    {
        try
        {
            Directory.Delete(staging, recursive: true);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            // The folder was already renamed, or was never created. If it does remain, readers ignore it.
        }
    }

    private List<string> FoldersIn(string parent)
    {
        var names = Directory.Exists(parent)
            ? Directory.GetDirectories(parent).Select(folder => Path.GetFileName(folder))
            : [];
        var namesBySafety = names
            .Where(name => name[0] != '.')
            .Order(StringComparer.Ordinal)
            .ToLookup(FolderName.IsSafe);
        foreach (var name in namesBySafety[false])
        {
            Warn($"{Path.Combine(parent, name)}: skipped, because its name is not a commit or run id");
        }

        return [.. namesBySafety[true]];
    }

    private List<Run> Load(IEnumerable<string> commits, bool summary) =>
        Load(commits, (folder, reportDamage) => Read(folder, summary, reportDamage));

    private List<Run> Load(IEnumerable<string> commits, Func<string, Action<string>, Run?> read)
    {
        var folders = commits
            .SelectMany(commit => RunIds(commit).Select(id => Path.Combine(RunsFolder, commit, id)))
            .ToArray();
        var warnings = new ConcurrentBag<string>();
        var runs = new Run?[folders.Length];
        try
        {
            Parallel.For(0, folders.Length, index => runs[index] = read(folders[index], warnings.Add));
        }
        catch (AggregateException failures) when (failures.InnerException is InputException refusal)
        {
            throw refusal;
        }

        foreach (var warning in warnings.Order(StringComparer.Ordinal))
        {
            Warn(warning);
        }

        return [.. runs.OfType<Run>().OrderBy(run => run.Started)];
    }

    private static Run? Read(string folder, bool summary, Action<string> reportDamage)
    {
        var path = Path.Combine(folder, RunJson.FileName);
        Run? run = null;
        try
        {
            var read = ReadRunJson(path, summary);
            run =
                read.Commit.Id == Path.GetFileName(Path.GetDirectoryName(folder))
                    ? read
                    : throw new FormatException($"it belongs under runs/{read.Commit.Id}");
            path = Path.Combine(folder, SamplesCsv.FileName);
            return summary ? run : SamplesCsv.Attach(run, TextFile.Read(path, Limits.DataFileBytes));
        }
        catch (Exception cause)
            when (cause is JsonException or FormatException or IOException or UnauthorizedAccessException
                || (cause is InputException && run is not null)
            )
        {
            var outcome = run is null ? "the run is skipped" : "the run is read without its samples";
            reportDamage(
                $"{path} is damaged and left in place; {outcome}: "
                    + $"{cause.Message.Replace($"{path}: ", "", StringComparison.Ordinal)}"
            );
            return run;
        }
    }

    private static Run ReadRunJson(string path, bool summary)
    {
        using var file = File.OpenRead(path);
        var length = file.Length <= Limits.DataFileBytes ? (int)file.Length : throw TooLarge();

        // The buffer is pooled, because allocating thousands of large arrays would trigger full garbage collections.
        var buffer = ArrayPool<byte>.Shared.Rent(length);
        try
        {
            file.ReadExactly(buffer, 0, length);
            return RunJson.Read(buffer.AsSpan(0, length), path, summary);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    internal void Warn(string message)
    {
        lock (warned)
        {
            if (warned.Add(message))
            {
                warn(message);
            }
        }
    }
}
