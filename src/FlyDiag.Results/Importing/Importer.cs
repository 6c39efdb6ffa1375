using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Results.Importing;

/// <param name="IsNew">False where the store already had it.</param>
public sealed record ImportedRun(Run Run, bool IsNew)
{
    /// <summary>Why it was skipped, where that is not simply because its commit had it.</summary>
    public string? Warning { get; init; }
}

public static class Importer
{
    /// <summary>The id of a run whose file gives none.</summary>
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

    private static readonly JsonSerializerOptions FirstFields = new()
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver().WithAddedModifier(RemoveLaterFields),
    };

    private static readonly string[] ReportEndings = ["-report*.json", "-measurements.csv", "-report.csv"];

    /// <summary>
    /// Stores BenchmarkDotNet JSON and CSV files, and the BenchmarkDotNet reports in folders. A mistake in any file
    /// stores nothing.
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
            foreach (
                var run in isJson
                    ? [BenchmarkDotNetImport.Read(path, text, defaults)]
                    : await CsvImport.ReadAsync(path, text, defaults)
            )
            {
                runs.Add(
                    RunRules.Violation(run) is { } violation
                        ? throw new InputException($"{path}: {violation}")
                        : (path, run)
                );
            }
        }

        // A folder may hold a full and a brief report of the same run.
        var distinct = runs.Select(one => (one.Path, Original: one.Run.Id, Run: one.Run with { Id = IdOf(one.Run) }))
            .DistinctBy(entry => (entry.Run.Commit.Id, entry.Run.Id));
        var commitsOf = new Lazy<ILookup<string, string>>(() =>
            store
                .Commits()
                .SelectMany(store.RunIds, (commit, id) => (commit, id))
                .ToLookup(one => one.id, one => one.commit)
        );
        return
        [
            .. distinct.Select(entry =>
                EarlierCommitOf(entry.Run) is { } earlier
                    ? new ImportedRun(entry.Run, IsNew: false)
                    {
                        Warning =
                            $"{entry.Path} is skipped: the very same figures are stored for "
                            + $"{CommitIds.Abbreviate(earlier)}, so it is left over from that run",
                    }
                    : new ImportedRun(entry.Run, SaveOnce(store, entry.Run, entry.Original, cancellation))
            ),
        ];

        // BenchmarkDotNet never empties its results folder, and its reports do not name their commit.
        string? EarlierCommitOf(Run run) =>
            run.Engine == Engines.BenchmarkDotNet
            && defaults is { MeasuredHere: false }
            && run.Commit == defaults.Commit
            && run.Results.Any(result => result.Status == CaseStatus.Ok)
            && commitsOf.Value[run.Id].ToList() is [var commit, ..] all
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

        // Of a class's files, the kind that holds the most.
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
    /// From the content, so that the same results get the same folder however their file is named or encoded.
    /// </summary>
    private static string IdOf(Run run)
    {
        // Hashed as it is written: the samples' JSON is far larger than their table.
        using var hash = SHA256.Create();
        using (var stream = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))
        {
            var samples = run.Results.Select(result => result.Samples);
            object[] parts = [run.Id, run.Engine, run.Machine.Fingerprint, run.Results, samples];
            JsonSerializer.Serialize(stream, parts, FirstFields);
        }

        return $"{Unnamed}-{Convert.ToHexStringLower(hash.Hash!)[..IdDigits]}";
    }

    /// <summary>
    /// Fields that format 1 gained later stay out, or a file that an earlier version imported would be new again.
    /// </summary>
    private static void RemoveLaterFields(JsonTypeInfo type)
    {
        foreach (var later in type.Properties.Where(property => LaterFields.Contains(property.Name)).ToList())
        {
            type.Properties.Remove(later);
        }
    }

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
