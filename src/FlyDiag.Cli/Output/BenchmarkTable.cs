using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Cli.Output;

/// <summary>A BenchmarkDotNet suite at two revisions.</summary>
internal static class BenchmarkTable
{
    private const double Threshold = 0.05;

    public static void Print(IEnumerable<Run> before, IEnumerable<Run> after)
    {
        var table = new TextTable("benchmark", "job", "metric", "base", "head", "head / base", "test", "allocated");
        var (old, fresh) = (ByName(before), ByName(after));
        foreach (var id in fresh.Keys.Union(old.Keys))
        {
            var (one, other) = (old.GetValueOrDefault(id), fresh.GetValueOrDefault(id));
            var rows = one is null || other is null ? [] : RowsOf(one, other).ToList();
            rows.ForEach(row => table.Add(null, [id.Case, id.Subject, .. row]));
            if (rows.Count == 0)
            {
                table.Add(null, id.Case, id.Subject, "", StatusOf(one), StatusOf(other), "", "not compared", "");
            }
        }

        table.Print(Terminal.Out);
        Terminal.Line(
            $"Medians, and Mann and Whitney's test against {Wording.Exact(Threshold * 100)}%, "
                + "which needs about 7 iterations a side. "
                + "The revisions ran one after the other, so a machine that changed speed shows too."
        );
    }

    private static Dictionary<CaseId, CaseResult> ByName(IEnumerable<Run> runs) =>
        runs.SelectMany(run => run.Results)
            .DistinctBy(result => (result.Subject, result.Case))
            .ToDictionary(result => new CaseId(result.Subject, result.Case));

    private static string StatusOf(CaseResult? result) => result is null ? "missing" : ResultJson.NameOf(result.Status);

    private static IEnumerable<string[]> RowsOf(CaseResult before, CaseResult after) =>
        from metric in MetricCatalog.TimedHeadlines
        let old = metric.ValueIn(before)?.Median
        let fresh = metric.ValueIn(after)?.Median
        where old is not null && fresh is not null
        select new[]
        {
            metric.Name,
            Wording.Duration(old.Value),
            Wording.Duration(fresh.Value),
            old > 0 ? Numbers.Rounded(fresh.Value / old.Value) : "",
            ResultJson.NameOf(UnpairedTest.Decide(TimesOf(before, metric), TimesOf(after, metric), Threshold)),
            (AllocatedIn(before), AllocatedIn(after)) is ({ } was, { } now)
                ? Wording.FromTo(was, now, MetricUnit.Bytes)
                : "",
        };

    private static List<double> TimesOf(CaseResult result, MetricDefinition metric) =>
        [.. metric.ReadingsOf(LaunchSide.Of(result)).Select(reading => reading.Value)];

    private static double? AllocatedIn(CaseResult result) =>
        result.Attribution?.Counters.TryGetValue("allocated_bytes", out var bytes) == true ? bytes : null;
}
