using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Results.Importing;

/// <param name="IsNew">False where the store already had it.</param>
public sealed record ImportedRun(Run Run, bool IsNew);

public static class Importer
{
    /// <summary>The id of a run whose file gives none.</summary>
    internal const string Unnamed = "import";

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
        var runs = new List<Run>();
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
                    RunRules.Violation(run) is { } violation ? throw new InputException($"{path}: {violation}") : run
                );
            }
        }

        // A folder may hold a full and a brief report of the same run.
        var distinct = runs.Select(run => (Original: run.Id, Run: run with { Id = IdOf(run) }))
            .DistinctBy(entry => (entry.Run.Commit.Id, entry.Run.Id));
        return
        [
            .. distinct.Select(entry => new ImportedRun(
                entry.Run,
                SaveOnce(store, entry.Run, entry.Original, cancellation)
            )),
        ];
    }

    private static IEnumerable<string> FilesAt(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        var reports = Directory.GetFiles(path, "*-report*.json", SearchOption.AllDirectories);
        return reports.Length > 0
            ? reports.Order(StringComparer.Ordinal)
            : throw new InputException(
                $"{path}: holds no BenchmarkDotNet report (*-report*.json); run the benchmarks with '--exporters json'"
            );
    }

    /// <summary>
    /// From the content, so that the same results get the same folder however their file is named or encoded.
    /// </summary>
    private static string IdOf(Run run) =>
        $"{Unnamed}-{Fingerprints.Of(run.Id, run.Engine, run.Machine.Fingerprint, run.Results, run.Results.Select(result => result.Samples))}";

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
