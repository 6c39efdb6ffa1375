using System.Globalization;
using FlyDiag.Results.Csv;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Exporting;

/// <summary>
/// Writes a CSV row for each result of each run, with all that <c>import</c> needs to rebuild the history.
/// </summary>
internal static class CsvExport
{
    private static readonly (string Name, Func<Run, CaseResult, object?> Cell)[] Columns =
    [
        ("commit", (run, _) => run.Commit.Id),
        ("subject", (_, result) => result.Subject),
        ("case", (_, result) => result.Case),
        ("status", (_, result) => result.Status),
        ("first_ms", (_, result) => result.FirstMs?.Median),
        ("first_low_ms", (_, result) => result.FirstMs?.Low),
        ("first_high_ms", (_, result) => result.FirstMs?.High),
        ("total_ms", (_, result) => result.TotalMs?.Median),
        ("total_low_ms", (_, result) => result.TotalMs?.Low),
        ("total_high_ms", (_, result) => result.TotalMs?.High),
        ("sample_count", (_, result) => result.SampleCount),
        ("unsettled", (_, result) => result.Unsettled),
        ("cpu_ms", (_, result) => result.CpuMs),
        ("peak_memory_bytes", (_, result) => result.PeakMemoryBytes),
        ("detail", (_, result) => result.Detail),
        ("language", (_, result) => result.Language),
        ("shape", (_, result) => result.Shape),
        ("lines", (_, result) => result.Lines),
        ("scenario", (_, result) => result.Scenario),
        ("fingerprint", (_, result) => result.Fingerprint),
        ("title", (run, _) => run.Commit.Title),
        ("date", (run, _) => run.Commit.Date),
        ("parents", (run, _) => string.Join(' ', run.Commit.Parents)),
        ("depth", (run, _) => run.Commit.Depth),
        ("dirty", (run, _) => run.Commit.Dirty),
        ("remote", (run, _) => run.Commit.Remote),
        ("run_id", (run, _) => run.Id),
        ("started", (run, _) => run.Started),
        ("engine", (run, _) => run.Engine),
        ("partial", (run, _) => run.Partial),
        ("shard", (run, _) => run.Shard),
        ("machine", (run, _) => run.Machine.Fingerprint),
        ("machine_name", (run, _) => run.Machine.Name),
        ("cpu", (run, _) => run.Machine.Cpu),
        ("cores", (run, _) => run.Machine.Cores),
        ("os", (run, _) => run.Machine.Os),
        ("runtime", (run, _) => run.Machine.Runtime),
        ("blank_ms", (_, result) => result.BlankMs?.Median),
        ("flags", (_, result) => string.Join(' ', result.Flags.Select(flag => flag.Kind))),
        ("timing_method", (_, result) => result.Method),
        ("counter", (_, result) => result.Counter),
        ("uncounted", (_, result) => result.Uncounted),
        ("untimed", (_, result) => result.Untimed),
    ];

    public static string Write(IReadOnlyList<Run> runs)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        Write(runs, text);
        return text.ToString();
    }

    public static void Write(IEnumerable<Run> runs, Stream output)
    {
        using var text = new StreamWriter(output, leaveOpen: true);
        Write(runs, text);
    }

    private static void Write(IEnumerable<Run> runs, TextWriter text)
    {
        var columns = Columns.Concat(MetricCatalog.All.Select(ColumnOf)).DistinctBy(column => column.Name).ToArray();
        CsvText.Write(
            text,
            columns.Select(column => column.Name),
            runs.SelectMany(
                run => run.Results,
                (run, result) => Array.ConvertAll(columns, column => column.Cell(run, result))
            )
        );
    }

    private static (string Name, Func<Run, CaseResult, object?> Cell) ColumnOf(MetricDefinition metric) =>
        (metric.Column, (run, result) => metric.ValueIn(result, run.SubjectOf(result))?.Median);
}
