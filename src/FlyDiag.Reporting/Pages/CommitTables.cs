using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Reporting.Pages;

/// <summary>The figures behind one section's charts.</summary>
internal sealed class CommitTables(Section section, SubjectStyles styles)
{
    public List<Table> All() => [.. new[] { Results(), Subjects(), Phases(), Counters(), Analyzers(), Runs() }.Where(table => table.Rows.Count > 0)];

    private Table Results() => Table.Of("Results", folded: false, section.Measurements,
    [
        .. Names(),
        ("Status", Status),
        ("First, ms", row => Time(row.Time(Metric.First))),
        ("First ÷ baseline", row => Ratio(row, Metric.First)),
        ("Total, ms", row => Time(row.Time(Metric.Total))),
        ("Total ÷ baseline", row => Ratio(row, Metric.Total)),
        ("Samples", row => Cell.Number(row.IsOk && row.Result.SampleCount > 0 ? Wording.Exact(row.Result.SampleCount) : null)),
        ("CPU, ms", row => Number(row.Result.CpuMs)),
        ("Peak memory", row => Memory(row.Result.PeakMemoryBytes)),
    ]);

    private Table Subjects() => Table.Of("Subjects", folded: false, section.Subjects,
        ("Subject", subject => Subject(subject.Name)),
        ("Language", subject => new(subject.Language)),
        ("Server", subject => new(subject.Server, Class: "name")),
        ("Diagnostics", subject => new(subject.Diagnostics)),
        ("Sync", subject => new(subject.Sync)),
        ("Positions", subject => new(subject.PositionEncoding)),
        ("Start-up, ms", subject => Time(subject.StartupMs.Count > 0 ? new(Medians.Of(subject.StartupMs), subject.StartupMs.Min(), subject.StartupMs.Max()) : null)),
        ("Peak memory", subject => Memory(subject.PeakMemoryBytes)));

    private Table Phases() => ByKey("Phases, ms", attribution => attribution.PhasesMs, (_, ms) => Number(ms));

    private Table Counters() => ByKey("Counters per pass", attribution => attribution.Counters, (name, value) =>
        name.EndsWith("_bytes", StringComparison.Ordinal) ? Memory(value) : value is { } count && double.IsInteger(count) ? Cell.Number(Wording.Exact(count)) : Number(value));

    private Table Analyzers()
    {
        var times = from row in section.Measurements
                    where row.Result.Attribution is not null
                    from analyzer in row.Result.Attribution!.AnalyzersMs.OrderByDescending(analyzer => analyzer.Value)
                    select (Row: row, Name: analyzer.Key, Ms: analyzer.Value);
        return Table.Of("Time per analyzer", folded: true, times,
            ("Case", time => new(time.Row.Case, Class: "name")),
            ("Subject", time => Subject(time.Row.Subject)),
            ("Analyzer", time => new(time.Name, Class: "name")),
            ("ms", time => Number(time.Ms)));
    }

    private Table Runs() => Table.Of("Runs", folded: true, section.Runs,
        ("Started", run => new(Wording.Time(run.Started))),
        ("Run", run => new(run.Id, run.Partial ? "partial" : null)),
        ("Shard", run => new(run.Shard)),
        ("Runtime", run => new(run.Machine.Runtime)),
        ("Results", run => Cell.Number(Wording.Exact(run.Results.Count))),
        ("Shown here", run => Cell.Number(Wording.Exact(section.Measurements.Count(row => run.Results.Contains(row.Result, ReferenceEqualityComparer.Instance))))));

    private Table ByKey(string caption, Func<Attribution, IReadOnlyDictionary<string, double>> valuesOf, Func<string, double?, Cell> cell)
    {
        var rows = section.Measurements.Where(row => row.Result.Attribution is { } attribution && valuesOf(attribution).Count > 0).ToList();
        (string, Func<Measurement, Cell>) Column(string key) =>
            (PhaseChart.Name(key), row => cell(key, valuesOf(row.Result.Attribution!).TryGetValue(key, out var value) ? value : null));
        return Table.Of(caption, folded: true, rows, [.. Names(), .. PhaseChart.InOrder(rows.SelectMany(row => valuesOf(row.Result.Attribution!).Keys)).Select(Column)]);
    }

    private (string, Func<Measurement, Cell>)[] Names() => [("Case", row => new(row.Case, Class: "name")), ("Subject", row => Subject(row.Subject))];

    private Cell Subject(string name) => new(name, Class: "name", Swatch: styles.Of(name).Color.ToStringRGB());

    private static Cell Status(Measurement row) =>
        !row.IsOk ? new(ResultJson.NameOf(row.Result.Status), Class: "bad") : row.Result.Unsettled ? new("unsettled", Class: "doubtful") : new("ok");

    private static Cell Time(Estimate? time) => time is null ? new(null) : Cell.Number(Wording.Number(time.Median), time.Low < time.High ? Wording.Interval(time) : null);

    private static Cell Ratio(Measurement row, Metric metric) =>
        row.Ratio(metric) is { } ratio ? Cell.Number(Wording.Number(ratio.Median), $"{Wording.Interval(ratio)} of {row.Baseline!.Subject}") : new(null);

    private static Cell Number(double? value) => Cell.Number(value is { } known ? Wording.Number(known) : null);

    private static Cell Memory(double? bytes) => Cell.Number(bytes is { } known ? Wording.Megabytes(known) : null);
}
