using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Pages;

/// <summary>Builds the tables of one section of a commit's page, which hold the figures behind its charts.</summary>
internal sealed class CommitTables(Section section, SubjectStyles styles)
{
    public List<Table> All() =>
        [
            .. new[]
            {
                Results(),
                FlagsWarningsAndNotes(),
                Subjects(),
                Phases(),
                Counters(),
                Analyzers(),
                Runs(),
            }.Where(table => table.Rows.Count > 0),
        ];

    private Table Results() =>
        Table.Of(
            "Results",
            folded: false,
            section.Measurements,
            [
                ("Case", row => Cell.Name(row.Case)),
                ("Subject", row =>
                    Subject(row.Subject) with
                    {
                        Note = row.Reference is { } reference
                            ? $"reference: {Wording.Shortened(reference.Subject, 30)}"
                            : null,
                    }
                ),
                ("Status", Status),
                .. MetricCatalog.All.SelectMany(ColumnsOf),
                ("Samples", row =>
                    Cell.Number(row.IsOk && row.Result.SampleCount > 0 ? Wording.Exact(row.Result.SampleCount) : null)
                ),
            ]
        );

    private static (string, Func<Measurement, Cell>)[] ColumnsOf(MetricDefinition metric) =>
        [(metric.Title, row => Value(row.Value(metric), metric)), ("÷ reference", row => Ratio(row.Ratio(metric)))];

    /// <summary>
    /// Returns the cell of a value. Only headline times show their interval, or the table would not fit on a screen.
    /// </summary>
    private static Cell Value(Estimate? value, MetricDefinition metric) =>
        metric.IsHeadline && metric.Unit == MetricUnit.Milliseconds
            ? Time(value)
            : Cell.Number(value is null ? null : Wording.Value(value.Median, metric.Unit));

    private Table FlagsWarningsAndNotes()
    {
        var flags = section.Measurements.SelectMany(
            row => row.Result.Flags,
            (row, flag) => (row.Subject, (string?)row.Case, flag.Kind, flag.Detail)
        );
        var warnings = section.Subjects.SelectMany(
            subject => subject.Warnings,
            (subject, warning) => (subject.Name, (string?)null, "warning", warning)
        );
        var notes = section.Measurements.SelectMany(
            row => row.Result.Attribution?.Notes ?? [],
            (row, note) => (row.Subject, (string?)row.Case, "note", note)
        );
        IEnumerable<(string Subject, string? Case, string Kind, string Detail)> entries =
        [
            .. flags,
            .. warnings,
            .. notes,
            .. section
                .Runs.SelectMany(run => run.Notes ?? [])
                .Distinct()
                .Select(note => ("", (string?)null, "note", note)),
        ];
        return Table.Of(
            "Flags, warnings and notes",
            folded: false,
            entries,
            ("Subject", entry => entry.Subject == "" ? new(null) : Subject(entry.Subject)),
            ("Case", entry => Cell.Name(entry.Case)),
            ("Kind", entry => new(entry.Kind, Class: "doubtful")),
            ("What was seen", entry => Cell.Name(entry.Detail))
        );
    }

    private Table Subjects() =>
        Table.Of(
            "Subjects",
            folded: false,
            section.Subjects,
            ("Subject", subject => Subject(subject.Name)),
            ("Language", subject => new(subject.Language)),
            ("Server", subject => Cell.Name(subject.Server)),
            ("Diagnostics", subject => new(subject.Diagnostics)),
            ("Sync", subject => new(subject.Sync)),
            ("Positions", subject => new(subject.PositionEncoding)),
            ("Start-up", subject => Time(Section.Startup(subject))),
            ("Peak memory", subject => Memory(subject.PeakMemoryBytes))
        );

    private Table Phases() =>
        AttributionTable("Phases, ms", attribution => attribution.PhasesMs, (_, ms) => Number(ms));

    private Table Counters() =>
        AttributionTable(
            "Counters",
            attribution => attribution.Counters,
            (name, value) =>
                name.EndsWith("_bytes", StringComparison.Ordinal) ? Memory(value)
                : value is { } count && double.IsInteger(count) ? Cell.Number(Wording.Exact(count))
                : Number(value)
        );

    private Table Analyzers()
    {
        var times =
            from row in section.Measurements
            where row.Result.Attribution is not null
            from analyzer in row.Result.Attribution!.AnalyzersMs.OrderByDescending(analyzer => analyzer.Value)
            select (Row: row, Name: analyzer.Key, Ms: analyzer.Value);
        return Table.Of(
            "Time per analyzer",
            folded: true,
            times,
            ("Case", time => Cell.Name(time.Row.Case)),
            ("Subject", time => Subject(time.Row.Subject)),
            ("Analyzer", time => Cell.Name(time.Name)),
            ("ms", time => Number(time.Ms))
        );
    }

    private Table Runs() =>
        Table.Of(
            "Runs",
            folded: true,
            section.Runs,
            ("Started", run => new(Wording.Time(run.Started))),
            ("Run", run => new(run.Id, run.Partial ? "partial" : null)),
            ("Shard", run => new(run.Shard)),
            ("Runtime", run => new(run.Machine.Runtime)),
            ("Results", run => Cell.Number(Wording.Exact(run.Results.Count))),
            ("Shown here", run => Cell.Number(Wording.Exact(section.Measurements.Count(row => row.Run.Id == run.Id))))
        );

    /// <summary>
    /// Builds a collapsed table of values that the subjects report themselves, with a column for each key.
    /// </summary>
    private Table AttributionTable(
        string caption,
        Func<Attribution, IReadOnlyDictionary<string, double>> valuesOf,
        Func<string, double?, Cell> cell
    )
    {
        var rows = section
            .Measurements.Where(row => row.Result.Attribution is { } attribution && valuesOf(attribution).Count > 0)
            .ToList();
        (string, Func<Measurement, Cell>) Column(string key) =>
            (PhaseChart.Name(key), row =>
                cell(key, valuesOf(row.Result.Attribution!).TryGetValue(key, out var value) ? value : null)
            );
        var keys = PhaseChart.InOrder(rows.SelectMany(row => valuesOf(row.Result.Attribution!).Keys));
        return Table.Of(
            caption,
            folded: true,
            rows,
            [("Case", row => Cell.Name(row.Case)), ("Subject", row => Subject(row.Subject)), .. keys.Select(Column)]
        );
    }

    private Cell Subject(string name) => Cell.Name(name) with { Swatch = styles.Of(name).Color.ToStringRGB() };

    private static Cell Status(Measurement row)
    {
        var result = row.Result;
        if (!row.IsOk)
        {
            return new(ResultJson.NameOf(result.Status), Class: result.Status == CaseStatus.Unsupported ? null : "bad");
        }

        if (result.Flags.Count > 0)
        {
            return new(string.Join(", ", result.Flags.Select(flag => flag.Kind)), Class: "doubtful");
        }

        return result.Unsettled ? new("unsettled", Class: "doubtful") : new("ok");
    }

    private static Cell Time(Estimate? time) =>
        time is null
            ? new(null)
            : Cell.Number(Wording.Duration(time.Median), Interval(time, Wording.Unit(time.Median).PerMs));

    private static Cell Ratio(Estimate? ratio) =>
        ratio is null ? new(null) : Cell.Number(Numbers.Rounded(ratio.Median), Interval(ratio, factor: 1));

    private static string? Interval(Estimate value, double factor) =>
        value.Low < value.High ? $"{Numbers.Rounded(value.Low * factor)}–{Numbers.Rounded(value.High * factor)}" : null;

    private static Cell Number(double? value) => Cell.Number(value is { } known ? Numbers.Rounded(known) : null);

    private static Cell Memory(double? bytes) => Cell.Number(bytes is { } known ? Wording.Bytes(known) : null);
}
