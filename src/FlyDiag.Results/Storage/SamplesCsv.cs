using System.Globalization;
using System.Numerics;
using CsvHelper;
using FlyDiag.Results.Csv;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Storage;

/// <summary>Reads and writes samples.csv, as docs/run-format.md specifies it.</summary>
internal static class SamplesCsv
{
    public const string FileName = "samples.csv";

    /// <summary>This column is optional, because older files lack it.</summary>
    private const string BlankColumn = "blank_ms";

    private static readonly string[] Header =
    [
        "subject",
        "case",
        "launch",
        "round",
        "turn",
        "warmup",
        "first_ms",
        "total_ms",
        "cpu_ms",
    ];

    private static readonly CsvReaderOptions Strict = new()
    {
        Separator = ',',
        MalformedData = CsvMalformedDataHandling.Throw,
        FieldCountMismatch = CsvFieldCountHandling.Throw,
        TrackLineNumbers = true,
    };

    public static string Write(Run run) => Write(run.Results);

    public static string Write(IEnumerable<CaseResult> results)
    {
        var rows = results.SelectMany(result => result.Samples, (result, sample) => (result, sample)).ToList();
        var readings = rows.SelectMany(row => row.sample.Readings?.Keys ?? []).Distinct().ToList();
        return CsvText.Write(
            [.. Header, BlankColumn, .. readings],
            rows.Select(row => CellsOf(row.result, row.sample, readings))
        );
    }

    /// <summary>Returns the run with the samples from <paramref name="text"/> added to its results.</summary>
    /// <exception cref="FormatException">The file is damaged.</exception>
    public static Run Attach(Run run, string text)
    {
        if (!text.EndsWith('\n'))
        {
            throw new FormatException("it ends in the middle of a row");
        }

        var samples = Rows(text).ToLookup(row => (row.Subject, row.Case), row => row.Sample);
        return run with
        {
            Results =
            [
                .. run.Results.Select(result => result with { Samples = [.. samples[(result.Subject, result.Case)]] }),
            ],
        };
    }

    public static IEnumerable<(string Subject, string Case, Sample Sample)> Rows(string text)
    {
        using var csv = CsvReader.FromText(text, Strict);
        if (Header.Except(csv.Headers).FirstOrDefault() is { } missing)
        {
            throw new FormatException($"it has no column {missing}");
        }

        string Cell(string column) => csv.Current[column].ToString();
        T Number<T>(string column)
            where T : INumber<T> =>
            T.TryParse(Cell(column), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && T.IsFinite(value)
                ? value
                : throw new FormatException($"line {csv.LineNumber}: {column} is not a number");
        double? Optional(string column) => Cell(column).Length == 0 ? null : Number<double>(column);

        var hasBlank = csv.Headers.Contains(BlankColumn);
        var readingColumns = csv.Headers.Except([.. Header, BlankColumn]).Where(IsReadingColumn).ToList();
        while (csv.Read())
        {
            var readings = readingColumns.FindAll(column => Cell(column).Length > 0);
            var sample = new Sample(
                Number<int>("launch"),
                Number<int>("round"),
                Number<int>("turn"),
                bool.Parse(Cell("warmup")),
                Optional("first_ms"),
                Number<double>("total_ms"),
                Optional("cpu_ms")
            )
            {
                BlankMs = hasBlank ? Optional(BlankColumn) : null,
                Readings = readings.Count == 0 ? null : readings.ToDictionary(column => column, Number<double>),
            };
            yield return (CsvText.Unguard(Cell("subject")), CsvText.Unguard(Cell("case")), sample);
        }
    }

    private static bool IsReadingColumn(string column) =>
        column.EndsWith("_ms", StringComparison.Ordinal) || column.EndsWith("_bytes", StringComparison.Ordinal);

    private static object?[] CellsOf(CaseResult result, Sample sample, List<string> readings) =>
        [
            result.Subject,
            result.Case,
            sample.Launch,
            sample.Round,
            sample.Turn,
            sample.Warmup,
            sample.FirstMs,
            sample.TotalMs,
            sample.CpuMs,
            sample.BlankMs,
            .. readings.Select(sample.Reading),
        ];
}
