using System.Globalization;
using FlyDiag.Input;
using FlyDiag.Results.Csv;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Importing;

/// <summary>A table's rows as results. Several rows of one case in one run are its samples.</summary>
internal sealed class CsvResults
{
    private static readonly string[] CaseColumns = ["case", "name", "benchmark"];
    private static readonly string[] TotalColumns = ["total_ms", "value", "ms"];

    /// <summary>They describe the sample, not the case.</summary>
    private static readonly string[] MayDiffer = ["status", "detail", "unit", "unsettled", "flags"];

    private readonly CsvTable table;
    private readonly Dictionary<string, double?[]> numbers = [];
    private readonly Estimate?[] firsts;
    private readonly Estimate?[] totals;

    public CsvResults(CsvTable table)
    {
        this.table = table;
        if (table.Column([.. TotalColumns, "first_ms"]) is null)
        {
            throw new InputException(
                $"{table.Path}: no column of times: call it total_ms or first_ms if it is in milliseconds, "
                    + "or else value, with a column called unit; "
                    + $"it has {string.Join(", ", table.Header)}"
            );
        }

        firsts = Times("first_ms", "first_low_ms", "first_high_ms");
        totals = Times(
            Array.Find(TotalColumns, name => table.Column(name) is not null) ?? TotalColumns[0],
            "total_low_ms",
            "total_high_ms"
        );
    }

    /// <summary>The columns that show a row to be the header.</summary>
    public static IEnumerable<string> TellingColumns => [.. CaseColumns, .. TotalColumns, "first_ms"];

    /// <param name="rows">The indices of one run's rows.</param>
    public IReadOnlyList<CaseResult> Of(IEnumerable<int> rows) =>
        [
            .. rows.Select(index => (Row: table.Rows[index], Result: ResultAt(index)))
                .GroupBy(
                    one => (one.Result.Subject, one.Result.Case),
                    (_, repeats) => Pool(RequireAlike([.. repeats]))
                ),
        ];

    /// <summary>Rows that differ in a text are more likely two things than two samples of one.</summary>
    private List<CaseResult> RequireAlike(List<(CsvTable.Row Row, CaseResult Result)> repeats)
    {
        foreach (
            var column in Enumerable
                .Range(0, repeats.Count > 1 ? table.Header.Count : 0)
                .Where(column => !MayDiffer.Contains(CsvTable.KeyOf(table.Header[column])))
        )
        {
            var texts = repeats
                .Select(one => one.Row)
                .Where(row => row[column] is { } cell && IsText(cell))
                .DistinctBy(row => row[column]);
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

        return repeats.ConvertAll(one => one.Result);

        static bool IsText(string cell) =>
            !CsvNumbers.LooksNumeric(cell)
            && !CsvNumbers.IsMissing(cell)
            && !DateTimeOffset.TryParse(cell, CultureInfo.InvariantCulture, out _);
    }

    private static CaseResult Pool(List<CaseResult> repeats)
    {
        if ((repeats is [var only] ? only : repeats.Find(repeat => repeat.Status != CaseStatus.Ok)) is { } decisive)
        {
            return decisive;
        }

        Estimate? Pooled(Metric metric) =>
            repeats.Select(repeat => repeat.Of(metric)?.Median).OfType<double>().ToList() is { Count: > 0 } times
                ? Medians.Estimate(times)
                : null;
        return repeats[0] with
        {
            SampleCount = repeats.Count,
            FirstMs = Pooled(Metric.First),
            TotalMs = Pooled(Metric.Total),
            Samples =
            [
                .. repeats
                    .Where(repeat => repeat.TotalMs is not null)
                    .Select(
                        (repeat, round) =>
                            new Sample(0, round, 0, false, repeat.FirstMs?.Median, repeat.TotalMs!.Median)
                    ),
            ],
        };
    }

    private CaseResult ResultAt(int index)
    {
        var row = table.Rows[index];
        string? Cell(string name) => row[table.Column(name)];

        var stated = StatusOf(row, Cell("status") ?? "ok");
        var status = stated == CaseStatus.Ok && (firsts[index] ?? totals[index]) is null ? CaseStatus.Crashed : stated;
        return new CaseResult
        {
            Subject = Cell("subject") ?? "imported",
            Case = table.Column(CaseColumns) is not { } named
                ? Path.GetFileNameWithoutExtension(table.Path)
                : row[named] ?? throw table.Refusal(row, $"column '{table.Header[named]}' is empty"),
            Fingerprint = Cell("fingerprint") ?? Fingerprints.Of(Engines.Csv),
            Status = status,
            Detail = Cell("detail") ?? (status == stated ? null : "the imported table has no time"),
            Language = Cell("language"),
            Shape = Cell("shape"),
            Lines = (int?)Numbers("lines")[index],
            Scenario = Cell("scenario"),
            SampleCount = (int?)Numbers("sample_count")[index] ?? (status == CaseStatus.Ok ? 1 : 0),
            Unsettled = "true".Equals(Cell("unsettled"), StringComparison.OrdinalIgnoreCase),
            FirstMs = status == CaseStatus.Ok ? firsts[index] : null,
            TotalMs = status == CaseStatus.Ok ? totals[index] : null,
            BlankMs = Numbers("blank_ms")[index] is { } blank ? new Estimate(blank, blank, blank) : null,
            Flags =
            [
                .. (table.Column("timing_method") is null ? null : Cell("flags"))
                    ?.Split(' ')
                    .Select(kind => new Flag(kind, "the imported table says so"))
                    ?? [],
            ],
            Method = (int?)Numbers("timing_method")[index],
            CpuMs = Numbers("cpu_ms")[index],
            PeakMemoryBytes = (long?)Numbers("peak_memory_bytes")[index],
        };
    }

    private CaseStatus StatusOf(CsvTable.Row row, string cell) =>
        Enum.GetValues<CaseStatus>()
            .Where(status => ResultJson.NameOf(status).Equals(cell, StringComparison.OrdinalIgnoreCase))
            .ToList()
            is [var only]
            ? only
            : throw table.Refusal(
                row,
                $"'{cell}' is not a status; use "
                    + $"{string.Join(", ", Enum.GetValues<CaseStatus>().Select(status => ResultJson.NameOf(status)))}"
            );

    private Estimate?[] Times(string median, string low, string high) =>
        [
            .. table.Rows.Select(
                (row, index) =>
                {
                    // A column with "ms" in its name has said its unit.
                    var scale = median == "value" ? MsPerUnit(table, row, row[table.Column("unit")]) : 1;
                    return Numbers(median)[index] * scale is { } time
                        ? new Estimate(time, Numbers(low)[index] ?? time, Numbers(high)[index] ?? time)
                        : null;
                }
            ),
        ];

    public static double MsPerUnit(CsvTable table, CsvTable.Row row, string? name) =>
        name?.ToLowerInvariant() switch
        {
            "ns" => 1e-6,
            "us" or "\u00B5s" or "\u03BCs" => 1e-3,
            "ms" or null => 1,
            "s" => 1e3,
            var unit => throw table.Refusal(row, $"'{unit}' is not a unit of time; use ns, us, ms or s"),
        };

    private double?[] Numbers(string column) =>
        numbers.TryGetValue(column, out var known)
            ? known
            : numbers[column] = CsvNumbers.Read(table, table.Column(column));
}
