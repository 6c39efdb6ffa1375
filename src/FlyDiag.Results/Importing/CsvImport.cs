using System.Globalization;
using System.Text.RegularExpressions;
using FlyDiag.Results.Csv;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using Row = FlyDiag.Results.Csv.CsvTable.Row;

namespace FlyDiag.Results.Importing;

/// <summary>
/// A table as runs, one for each commit and machine. The export's columns are all optional, so a plain table needs only
/// times.
/// </summary>
internal sealed partial class CsvImport(CsvTable table, ImportDefaults defaults)
{
    private static readonly string[] CommitColumns = ["commit", "sha", "revision", "version"];

    private readonly Dictionary<string, CommitInfo> commits = [];
    private CommitInfo? previous;

    public static async Task<IReadOnlyList<Run>> ReadAsync(string path, string text, ImportDefaults defaults)
    {
        var table = CsvTable.Parse(
            path,
            text,
            [.. CommitColumns, .. CsvResults.TellingColumns, .. BenchmarkDotNetCsv.TellingColumns]
        );
        if (BenchmarkDotNetCsv.Read(table) is { } report)
        {
            return [BenchmarkDotNetImport.Read(path, report, defaults)];
        }
        var (import, results, runs) = (new CsvImport(table, defaults), new CsvResults(table), new List<Run>());
        foreach (var rows in table.Rows.Index().GroupBy(row => import.RunKey(row.Item), row => row.Index))
        {
            runs.Add(await import.RunAsync(table.Rows[rows.First()], results.Of(rows)));
        }

        return runs;
    }

    private (string?, string?, string?, string?) RunKey(Row row) =>
        (Cell(row, CommitColumns), Cell(row, "run_id"), Cell(row, "machine"), Cell(row, "engine"));

    private async Task<Run> RunAsync(Row row, IReadOnlyList<CaseResult> results) =>
        new()
        {
            Id = Cell(row, "run_id") ?? Importer.Unnamed,
            Started = Date(row, "started") ?? DateTimeOffset.UtcNow,
            Engine = Cell(row, "engine") ?? Engines.Csv,
            Commit = previous = await CommitAsync(row),
            Machine = Cell(row, "machine") is not { } machine
                ? defaults.Machine
                : new MachineInfo(
                    IsExport ? machine : Fingerprints.Of(machine),
                    Cell(row, "cpu") ?? "",
                    Count(row, "cores") ?? 0,
                    Cell(row, "os") ?? "",
                    Cell(row, "runtime") ?? "",
                    IsExport ? Cell(row, "machine_name") : machine
                ),
            Partial = Flag(row, "partial"),
            Shard = Cell(row, "shard"),
            Results = results,
        };

    private bool IsExport => table.Column("run_id") is not null && table.Column("parents") is not null;

    private async Task<CommitInfo> CommitAsync(Row row)
    {
        if (Cell(row, CommitColumns) is not { } label)
        {
            return table.Column(CommitColumns) is { } column
                ? throw table.Refusal(row, $"column '{table.Header[column]}' is empty")
                : defaults.Commit;
        }

        if (IsExport)
        {
            return Described(row, label) with
            {
                Parents = Cell(row, "parents")?.Split(' ') ?? [],
                Title = Cell(row, "title") ?? "",
            };
        }

        if (!commits.TryGetValue(label, out var commit))
        {
            // Git would take a build number such as 1234 for the start of a hash.
            commit = commits[label] = (BuildNumber().IsMatch(label) ? null : await defaults.FindCommit(label))
                ?? Described(row, label);
        }

        return commit;
    }

    /// <summary>A commit that git does not know. Without a date, it follows the one above it in the file.</summary>
    private CommitInfo Described(Row row, string label) =>
        new()
        {
            Id = FolderName.IsSafe(label) ? label : $"label-{Fingerprints.Of(label)}",
            Parents = previous is not null && Cell(row, "date") is null ? [previous.Id] : [],
            Title = Cell(row, "title") ?? label,
            Date = Date(row, "date"),
            Depth = IsExport ? Count(row, "depth") : null,
            Dirty = Flag(row, "dirty"),
            Remote = Cell(row, "remote") is { } remote && WebAddress().IsMatch(remote) ? remote : null,
        };

    private string? Cell(Row row, params ReadOnlySpan<string> names) => row[table.Column(names)];

    private int? Count(Row row, string column) =>
        Cell(row, column) is not { } cell ? null
        : int.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out var count) ? count
        : throw table.Refusal(row, $"'{cell}' in column '{column}' is not a whole number");

    private bool Flag(Row row, string column) =>
        Cell(row, column)?.ToLowerInvariant() switch
        {
            null or "false" or "no" or "0" => false,
            "true" or "yes" or "1" => true,
            var cell => throw table.Refusal(row, $"'{cell}' in column '{column}' is neither true nor false"),
        };

    private DateTimeOffset? Date(Row row, string column) =>
        Cell(row, column) is not { } cell ? null
        : UnambiguousDate().IsMatch(cell)
        && DateTimeOffset.TryParse(cell, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date)
            ? date
        : throw table.Refusal(
            row,
            $"'{cell}' in column '{column}' is not a date that can be read in only one way; write it as 2026-01-31"
        );

    /// <summary>The year comes first, or the month is a word.</summary>
    [GeneratedRegex(@"\A[0-9]{4}[-/.]|[A-Za-z]{3}.*[0-9]{4}")]
    private static partial Regex UnambiguousDate();

    [GeneratedRegex(@"\A[0-9]{1,6}\z")]
    private static partial Regex BuildNumber();

    [GeneratedRegex(@"\Ahttps?://")]
    private static partial Regex WebAddress();
}
