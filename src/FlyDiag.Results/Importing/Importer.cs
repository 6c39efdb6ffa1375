using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Results.Importing;

/// <summary>A run that was read from a file, and whether the import stored it.</summary>
/// <param name="IsNew">False if the store already had the run.</param>
public sealed record ImportedRun(Run Run, bool IsNew)
{
    /// <summary>The reason why the run was skipped, unless that is simply that its commit already had it.</summary>
    public string? Warning { get; init; }
}

/// <summary>Adds results from BenchmarkDotNet reports and CSV tables to the store.</summary>
public static class Importer
{
    /// <summary>
    /// The id of a run whose file names none. It is also the prefix of the ids under which imports are stored.
    /// </summary>
    internal const string Unnamed = "import";

    private const int IdDigits = 12;

    private static readonly string[] LaterFields =
    [
        nameof(CaseResult.Flags),
        nameof(CaseResult.Method),
        nameof(CaseResult.BlankMs),
        nameof(CaseResult.Burst),
        nameof(Attribution.Notes),
    ];

    private static readonly JsonSerializerOptions OriginalFieldsOnly = new()
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver().WithAddedModifier(RemoveLaterFields),
    };

    /// <summary>The endings of BenchmarkDotNet's files, from the most detailed kind to the least.</summary>
    private static readonly string[] ReportEndings = ["-report*.json", "-measurements.csv", "-report.csv"];

    /// <summary>
    /// Stores the results from BenchmarkDotNet JSON files, from CSV files, and from the BenchmarkDotNet reports in
    /// folders. If any file has a mistake, nothing is stored.
    /// </summary>
    public static async Task<IReadOnlyList<ImportedRun>> ImportAsync(
        RunStore store,
        IEnumerable<string> paths,
        ImportDefaults defaults,
        CancellationToken cancellation
    )
    {
        var runs = new List<(string Path, Run Run)>();
        foreach (var path in paths.SelectMany(FilesAt))
        {
            var text = TextFile.Read(path, Limits.DataFileBytes);
            var isJson =
                text.AsSpan().TrimStart() is ['{', ..] || path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
            IReadOnlyList<Run> fileRuns = isJson
                ? [BenchmarkDotNetImport.Read(path, text, defaults)]
                : await CsvImport.ReadAsync(path, text, defaults);
            foreach (var run in fileRuns)
            {
                if (RunRules.Violation(run) is { } violation)
                {
                    throw new InputException($"{path}: {violation}");
                }

                runs.Add((path, run));
            }
        }

        // A folder may hold a full and a brief report of the same run.
        var distinct = runs.Select(entry =>
                (entry.Path, OriginalId: entry.Run.Id, Run: entry.Run with { Id = IdOf(entry.Run) })
            )
            .DistinctBy(entry => (entry.Run.Commit.Id, entry.Run.Id));
        var commitsByRunId = new Lazy<ILookup<string, string>>(() =>
            store
                .Commits()
                .SelectMany(store.RunIds, (commit, id) => (commit, id))
                .ToLookup(stored => stored.id, stored => stored.commit)
        );
        List<ImportedRun> imported = [];
        foreach (var entry in distinct)
        {
            if (EarlierCommitOf(entry.Run) is { } earlier)
            {
                var warning =
                    $"{entry.Path} is skipped: the very same figures are stored for "
                    + $"{CommitIds.Abbreviate(earlier)}, so it is left over from that run";
                imported.Add(new ImportedRun(entry.Run, IsNew: false) { Warning = warning });
            }
            else
            {
                imported.Add(new ImportedRun(entry.Run, SaveOnce(store, entry.Run, entry.OriginalId, cancellation)));
            }
        }

        return [.. imported];

        // BenchmarkDotNet never empties its results folder, and its reports do not name their commit. So a report whose
        // figures are already stored, but only for other commits, is left over from an earlier run.
        string? EarlierCommitOf(Run run) =>
            run.Engine == Engines.BenchmarkDotNet
            && defaults is { MeasuredHere: false }
            && run.Commit == defaults.Commit
            && run.Results.Any(result => result.Status == CaseStatus.Ok)
            && commitsByRunId.Value[run.Id].ToList() is [var commit, ..] all
            && !all.Contains(run.Commit.Id)
                ? commit
                : null;
    }

    private static IEnumerable<string> FilesAt(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        // A benchmark class may have several kinds of report. Only the kind with the most detail is imported.
        var reports = ReportEndings
            .SelectMany(
                ending => Directory.GetFiles(path, $"*{ending}", SearchOption.AllDirectories),
                (ending, file) => (ending, file)
            )
            .GroupBy(report =>
                report.file[..report.file.LastIndexOf(report.ending.Split('*')[0], StringComparison.Ordinal)]
            )
            .SelectMany(
                files => files.Where(report => report.ending == files.First().ending),
                (_, report) => report.file
            )
            .ToList();
        return reports.Count > 0
            ? reports.Order(StringComparer.Ordinal)
            : throw new InputException(
                $"{path}: holds no BenchmarkDotNet report (*{string.Join(", *", ReportEndings)})"
            );
    }

    /// <summary>
    /// Derives an id from the run's content, so that the same results get the same folder however their file is named
    /// or encoded.
    /// </summary>
    private static string IdOf(Run run)
    {
        // The JSON is streamed into the hash, because it is far larger than the table that the samples came from.
        using var hash = SHA256.Create();
        using (var stream = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))
        {
            var samples = run.Results.Select(result => result.Samples);
            object[] parts = [run.Id, run.Engine, run.Machine.Fingerprint, run.Results, samples];
            JsonSerializer.Serialize(stream, parts, OriginalFieldsOnly);
        }

        return $"{Unnamed}-{Convert.ToHexStringLower(hash.Hash!)[..IdDigits]}";
    }

    /// <summary>
    /// Keeps the fields that were later added to format 1 out of the hash. Otherwise a file that an earlier version
    /// imported would get another id, and be imported again.
    /// </summary>
    private static void RemoveLaterFields(JsonTypeInfo type)
    {
        foreach (var later in type.Properties.Where(property => LaterFields.Contains(property.Name)).ToList())
        {
            type.Properties.Remove(later);
        }
    }

    /// <summary>Stores the run unless the store has it already, and returns whether it was stored.</summary>
    private static bool SaveOnce(RunStore store, Run run, string originalId, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        bool IsStored() => store.RunIds(run.Commit.Id).Any(id => id == run.Id || id == originalId);
        if (IsStored())
        {
            return false;
        }

        try
        {
            store.Save(run);
            return true;
        }
        catch (InputException) when (IsStored())
        {
            // Another import of the same file got there first.
            return false;
        }
    }
}
