using System.Globalization;
using System.Text.RegularExpressions;
using FlyDiag.Results.Csv;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using Row = FlyDiag.Results.Csv.CsvTable.Row;

namespace FlyDiag.Results.Importing;

/// <summary>
/// Converts a CSV table into runs, one for each commit and machine. It understands the columns of the CSV export, but
/// those are optional, so a plain table needs only times.
/// </summary>
internal sealed partial class CsvImport(CsvTable table, ImportDefaults defaults)
{
    private static readonly string[] CommitColumns = ["commit", "sha", "revision", "version"];

    private readonly Dictionary<string, CommitInfo> commits = [];
    private CommitInfo? previousCommit;

    public static async Task<IReadOnlyList<Run>> ReadAsync(string path, string text, ImportDefaults defaults)
    {
        var table = CsvTable.Parse(
            path,
            text,
            [.. CommitColumns, .. CsvResults.HeaderNames, .. BenchmarkDotNetCsv.HeaderNames]
        );
        if (BenchmarkDotNetCsv.Read(table) is { } report)
        {
            return [BenchmarkDotNetImport.Read(path, report, defaults)];
        }

        var (import, results, runs) = (new CsvImport(table, defaults), new CsvResults(table), new List<Run>());
        foreach (var rows in table.Rows.Index().GroupBy(row => import.RunKey(row.Item), row => row.Index))
        {
            runs.Add(await import.ReadRunAsync(table.Rows[rows.First()], results.Of(rows)));
        }

        return runs;
    }

    /// <summary>Returns a key that is equal for all rows of one run.</summary>
    private (string?, string?, string?, string?) RunKey(Row row) =>
        (Cell(row, CommitColumns), Cell(row, "run_id"), Cell(row, "machine"), Cell(row, "engine"));

    private async Task<Run> ReadRunAsync(Row row, IReadOnlyList<CaseResult> results) =>
        new()
        {
            Id = Cell(row, "run_id") ?? Importer.Unnamed,
            Started = Date(row, "started") ?? DateTimeOffset.UtcNow,
            Engine = Cell(row, "engine") ?? Engines.Csv,
            Commit = previousCommit = await FindCommitAsync(row),
            Machine = MachineOf(row),
            Partial = IsTrue(row, "partial"),
            Shard = Cell(row, "shard"),
            Results = results,
        };

    private MachineInfo MachineOf(Row row)
    {
        if (Cell(row, "machine") is not { } machine)
        {
            return defaults.Machine;
        }

        // In an export this column holds the machine's fingerprint. In any other table it holds the machine's name.
        return new MachineInfo(
            IsExport ? machine : Fingerprints.Of(machine),
            Cell(row, "cpu") ?? "",
            WholeNumber(row, "cores") ?? 0,
            Cell(row, "os") ?? "",
            Cell(row, "runtime") ?? "",
            IsExport ? Cell(row, "machine_name") : machine
        );
    }

    /// <summary>Whether the table was written by this tool's CSV export.</summary>
    private bool IsExport => table.Column("run_id") is not null && table.Column("parents") is not null;

    private async Task<CommitInfo> FindCommitAsync(Row row)
    {
        if (Cell(row, CommitColumns) is not { } label)
        {
            return table.Column(CommitColumns) is { } column
                ? throw table.Refusal(row, $"column '{table.Header[column]}' is empty")
                : defaults.Commit;
        }

        if (IsExport)
        {
            return CommitFromRow(row, label) with
            {
                Parents = Cell(row, "parents")?.Split(' ') ?? [],
                Title = Cell(row, "title") ?? "",
            };
        }

        if (!commits.TryGetValue(label, out var commit))
        {
            // Git would take a build number such as 1234 for the start of a hash.
            commit = commits[label] = (BuildNumber().IsMatch(label) ? null : await defaults.FindCommit(label))
                ?? CommitFromRow(row, label);
        }

        return commit;
    }

    /// <summary>
    /// Describes a commit from the row's cells, without git. If the row has no date, the commit's parent is the commit
    /// above it in the file.
    /// </summary>
    private CommitInfo CommitFromRow(Row row, string label) =>
        new()
        {
            Id = FolderName.IsSafe(label) ? label : $"label-{Fingerprints.Of(label)}",
            Parents = previousCommit is not null && Cell(row, "date") is null ? [previousCommit.Id] : [],
            Title = Cell(row, "title") ?? label,
            Date = Date(row, "date"),
            Depth = IsExport ? WholeNumber(row, "depth") : null,
            Dirty = IsTrue(row, "dirty"),
            Remote = Cell(row, "remote") is { } remote && WebAddress().IsMatch(remote) ? remote : null,
        };

    private string? Cell(Row row, params ReadOnlySpan<string> names) => row[table.Column(names)];

    private int? WholeNumber(Row row, string column)
    {
        if (Cell(row, column) is not { } cell)
        {
            return null;
        }

        return int.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
            ? count
            : throw table.Refusal(row, $"'{cell}' in column '{column}' is not a whole number");
    }

    private bool IsTrue(Row row, string column) =>
        Cell(row, column)?.ToLowerInvariant() switch
        {
            null or "false" or "no" or "0" => false,
            "true" or "yes" or "1" => true,
            var cell => throw table.Refusal(row, $"'{cell}' in column '{column}' is neither true nor false"),
        };

    private DateTimeOffset? Date(Row row, string column)
    {
        if (Cell(row, column) is not { } cell)
        {
            return null;
        }

        if (
            UnambiguousDate().IsMatch(cell)
            && DateTimeOffset.TryParse(cell, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date)
        )
        {
            return date;
        }

        throw table.Refusal(
            row,
            $"'{cell}' in column '{column}' is not a date that can be read in only one way; write it as 2026-01-31"
        );
    }

    /// <summary>Matches a date in which the year comes first, or the month is a word.</summary>
    [GeneratedRegex(@"\A[0-9]{4}[-/.]|[A-Za-z]{3}.*[0-9]{4}")]
    private static partial Regex UnambiguousDate();

    [GeneratedRegex(@"\A[0-9]{1,6}\z")]
    private static partial Regex BuildNumber();

    [GeneratedRegex(@"\Ahttps?://")]
    private static partial Regex WebAddress();
}
