using System.Globalization;
using FlyDiag.Input;
using FlyDiag.Results.Csv;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Importing;

/// <summary>
/// Converts the rows of a CSV table into results. If a run has several rows for one case, they become that case's
/// samples.
/// </summary>
internal sealed class CsvResults
{
    private static readonly string[] CaseColumns = ["case", "name", "benchmark"];
    private static readonly string[] TotalColumns = ["total_ms", "value", "ms"];

    /// <summary>These columns describe a sample and not its case, so the rows of one case may differ in them.</summary>
    private static readonly string[] PerSampleColumns = ["status", "detail", "unit", "unsettled", "flags"];

    private static readonly string DefaultFingerprint = Fingerprints.Of(Engines.Csv);

    private readonly CsvTable table;
    private readonly Dictionary<string, Func<CsvTable.Row, double?>> numberReaders = [];
    private readonly string totalColumn;

    public CsvResults(CsvTable table)
    {
        this.table = table;
        if (table.Column([.. TimeColumns]) is null)
        {
            throw new InputException(
                $"{table.Path}: no column of times: call it total_ms or first_ms if it is in milliseconds, "
                    + "or else value, with a column called unit; "
                    + $"it has {string.Join(", ", table.Header)}"
            );
        }

        totalColumn = Array.Find(TotalColumns, name => table.Column(name) is not null) ?? TotalColumns[0];
    }

    public static IEnumerable<string> TimeColumns => [.. TotalColumns, "first_ms"];

    /// <summary>The column names by which the header row is recognised.</summary>
    public static IEnumerable<string> HeaderNames => [.. CaseColumns, .. TimeColumns];

    /// <summary>Returns the results of one run.</summary>
    /// <param name="rows">The indices of the run's rows.</param>
    public IReadOnlyList<CaseResult> Of(IEnumerable<int> rows) =>
        [
            .. rows.GroupBy(
                index => NameOf(table.Rows[index]),
                (_, repeats) => Pool(repeats.Select(index => table.Rows[index]), repeats.Count())
            ),
        ];

    /// <summary>
    /// Throws if the rows differ in a column of text. Such rows are more likely to be two benchmarks than two samples
    /// of one.
    /// </summary>
    private void RequireSameTexts(IEnumerable<CsvTable.Row> repeats)
    {
        var columnsToCheck = Enumerable
            .Range(0, table.Header.Count)
            .Where(column => !PerSampleColumns.Contains(CsvTable.KeyOf(table.Header[column])));
        foreach (var column in columnsToCheck)
        {
            var texts = repeats.Where(row => row[column] is { } cell && IsText(cell)).DistinctBy(row => row[column]);
            if (texts.Take(2).ToList() is [var first, var second])
            {
                throw table.Refusal(
                    second,
                    $"would be a sample of the same case as line {first.Line}, but column '{table.Header[column]}' has "
                        + $"'{second[column]}' here and '{first[column]}' there; call that column case or "
                        + "subject, or remove it"
                );
            }
        }

        static bool IsText(string cell) =>
            !CsvNumbers.LooksNumeric(cell)
            && !CsvNumbers.IsMissing(cell)
            && !DateTimeOffset.TryParse(cell, CultureInfo.InvariantCulture, out _);
    }

    /// <summary>
    /// Merges the rows of one case into one result. Only the times are taken from the rows after the first. If any row
    /// failed, the first such row is the result.
    /// </summary>
    private CaseResult Pool(IEnumerable<CsvTable.Row> repeats, int count)
    {
        var firstRow = ResultAt(repeats.First());
        if (count == 1)
        {
            return firstRow;
        }

        RequireSameTexts(repeats);
        CaseResult? failed = null;
        List<double> firstTimes = [];
        List<(double? FirstMs, double TotalMs)> samples = new(count);
        foreach (var repeat in repeats.Select(ResultAt))
        {
            failed ??= repeat.Status == CaseStatus.Ok ? null : repeat;
            if (repeat.FirstMs is { } firstMs)
            {
                firstTimes.Add(firstMs.Median);
            }

            if (repeat.TotalMs is { } totalMs)
            {
                samples.Add((repeat.FirstMs?.Median, totalMs.Median));
            }
        }

        return failed
            ?? firstRow with
            {
                SampleCount = count,
                FirstMs = firstTimes.Count > 0 ? Medians.Estimate(firstTimes) : null,
                TotalMs = samples.Count > 0 ? Medians.Estimate(samples.Select(sample => sample.TotalMs)) : null,
                Samples = new PooledSamples(samples),
            };
    }

    private (string Subject, string Case) NameOf(CsvTable.Row row) =>
        (
            row[table.Column("subject")] ?? "imported",
            table.Column(CaseColumns) is not { } named
                ? Path.GetFileNameWithoutExtension(table.Path)
                : row[named] ?? throw table.Refusal(row, $"column '{table.Header[named]}' is empty")
        );

    private CaseResult ResultAt(CsvTable.Row row)
    {
        string? Cell(string name) => row[table.Column(name)];
        bool IsTrue(string name) => "true".Equals(Cell(name), StringComparison.OrdinalIgnoreCase);

        var (subject, caseName) = NameOf(row);
        var first = TimeAt(row, "first_ms", "first_low_ms", "first_high_ms");
        var total = TimeAt(row, totalColumn, "total_low_ms", "total_high_ms");
        var statedStatus = Cell("status") is { } cell ? StatusOf(row, cell) : CaseStatus.Ok;
        var counts = Cell("counter") is null ? null : CountsAt(row);
        var isUntimed = IsTrue("untimed");
        var isEmpty = isUntimed ? counts is not { Count: > 0 } : (first ?? total) is null;
        var status = statedStatus == CaseStatus.Ok && isEmpty ? CaseStatus.Crashed : statedStatus;
        return new CaseResult
        {
            Subject = subject,
            Case = caseName,
            Fingerprint = Cell("fingerprint") ?? DefaultFingerprint,
            Status = status,
            Detail = Cell("detail") ?? (status == statedStatus ? null : "the imported table has no time"),
            Language = Cell("language"),
            Shape = Cell("shape"),
            Lines = (int?)Number(row, "lines"),
            Scenario = Cell("scenario"),
            SampleCount = (int?)Number(row, "sample_count") ?? (status == CaseStatus.Ok ? 1 : 0),
            Unsettled = IsTrue("unsettled"),
            Untimed = isUntimed,
            Counter = Cell("counter"),
            Uncounted = Cell("uncounted"),
            Metrics = counts,
            FirstMs = status == CaseStatus.Ok ? first : null,
            TotalMs = status == CaseStatus.Ok ? total : null,
            BlankMs = Number(row, "blank_ms") is { } blank ? new Estimate(blank, blank, blank) : null,

            // Only this tool's own export has timing_method. Another table's "flags" could mean anything.
            Flags =
            [
                .. (table.Column("timing_method") is null ? null : Cell("flags"))
                    ?.Split(' ')
                    .Select(kind => new Flag(kind, "the imported table says so"))
                    ?? [],
            ],
            Method = (int?)Number(row, "timing_method"),
            CpuMs = Number(row, "cpu_ms"),
            PeakMemoryBytes = (long?)Number(row, "peak_memory_bytes"),
        };
    }

    private Dictionary<string, Estimate> CountsAt(CsvTable.Row row)
    {
        Dictionary<string, Estimate> counts = [];
        foreach (var metric in MetricCatalog.All)
        {
            if (metric.IsCounted && Number(row, metric.Column) is { } count)
            {
                counts.Add(metric.Name, new Estimate(count, count, count));
            }
        }

        return counts;
    }

    private CaseStatus StatusOf(CsvTable.Row row, string cell)
    {
        foreach (var known in Enum.GetValues<CaseStatus>())
        {
            if (ResultJson.NameOf(known).Equals(cell, StringComparison.OrdinalIgnoreCase))
            {
                return known;
            }
        }

        throw table.Refusal(
            row,
            $"'{cell}' is not a status; use "
                + $"{string.Join(", ", Enum.GetValues<CaseStatus>().Select(status => ResultJson.NameOf(status)))}"
        );
    }

    private Estimate? TimeAt(CsvTable.Row row, string median, string low, string high)
    {
        // Only the column "value" takes its unit from the column "unit". The others have "ms" in their names.
        var scale = median == "value" ? MsPerUnit(table, row, row[table.Column("unit")]) : 1;
        return Number(row, median) * scale is { } time
            ? new Estimate(time, Number(row, low) ?? time, Number(row, high) ?? time)
            : null;
    }

    public static double MsPerUnit(CsvTable table, CsvTable.Row row, string? name) =>
        name?.ToLowerInvariant() switch
        {
            "ns" => 1e-6,
            "us" or "\u00B5s" or "\u03BCs" => 1e-3,
            "ms" or null => 1,
            "s" => 1e3,
            var unit => throw table.Refusal(row, $"'{unit}' is not a unit of time; use ns, us, ms or s"),
        };

    private double? Number(CsvTable.Row row, string column) =>
        numberReaders.TryGetValue(column, out var read)
            ? read(row)
            : (numberReaders[column] = CsvNumbers.ReaderOf(table, table.Column(column)))(row);
}
