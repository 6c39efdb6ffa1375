using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Cli.Output;

/// <summary>
/// Prints the table of <c>micro --against</c>, which compares a BenchmarkDotNet suite's results at two revisions.
/// </summary>
internal static class BenchmarkTable
{
    private const double Threshold = 0.05;

    public static void Print(IEnumerable<Run> before, IEnumerable<Run> after)
    {
        var table = new TextTable("benchmark", "job", "metric", "base", "head", "head / base", "test", "allocated");
        var baseResults = ByName(before);
        var headResults = ByName(after);
        foreach (var id in headResults.Keys.Union(baseResults.Keys))
        {
            var atBase = baseResults.GetValueOrDefault(id);
            var atHead = headResults.GetValueOrDefault(id);
            var rows = atBase is null || atHead is null ? [] : RowsOf(atBase, atHead).ToList();
            rows.ForEach(row => table.Add(null, [id.Case, id.Subject, .. row]));
            if (rows.Count == 0)
            {
                table.Add(null, id.Case, id.Subject, "", StatusOf(atBase), StatusOf(atHead), "", "not compared", "");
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

    /// <summary>Returns the cells from "metric" onwards, for each timed metric that both results have.</summary>
    private static IEnumerable<string[]> RowsOf(CaseResult before, CaseResult after) =>
        from metric in MetricCatalog.TimedHeadlines
        let baseMedian = metric.ValueIn(before)?.Median
        let headMedian = metric.ValueIn(after)?.Median
        where baseMedian is not null && headMedian is not null
        select new[]
        {
            metric.Name,
            Wording.Duration(baseMedian.Value),
            Wording.Duration(headMedian.Value),
            baseMedian > 0 ? Numbers.Rounded(headMedian.Value / baseMedian.Value) : "",
            ResultJson.NameOf(UnpairedTest.Decide(TimesOf(before, metric), TimesOf(after, metric), Threshold)),
            (AllocatedIn(before), AllocatedIn(after)) is ({ } baseBytes, { } headBytes)
                ? Wording.FromTo(baseBytes, headBytes, MetricUnit.Bytes)
                : "",
        };

    private static List<double> TimesOf(CaseResult result, MetricDefinition metric) =>
        [.. metric.ReadingsOf(LaunchSide.Of(result)).Select(reading => reading.Value)];

    private static double? AllocatedIn(CaseResult result) =>
        result.Attribution?.Counters.TryGetValue("allocated_bytes", out var bytes) == true ? bytes : null;
}
