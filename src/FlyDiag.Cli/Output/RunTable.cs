using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using Spectre.Console;

namespace FlyDiag.Cli.Output;

/// <summary>A run as the terminal and <c>--json</c> show it.</summary>
internal static class RunTable
{
    public static void Print(Run run, IAnsiConsole console)
    {
        var isTimed = !run.Results.Any(result => result.Untimed);
        var metrics = MetricCatalog
            .All.Where(metric => metric.IsHeadline || metric.IsOptional)
            .Where(metric =>
                metric.IsCounted || metric.IsOptional
                    ? run.Results.Any(one => metric.ValueIn(one) is not null)
                    : isTimed
            )
            .ToList();
        var table = new TextTable([
            "case",
            "subject",
            .. metrics.Select(one => $"{one.Name}, {(one.IsCounted ? "M" : one.Unit.Name)}{one.Per}"),
            isTimed ? "blank, ms"
            : metrics.Count == 0 ? "status"
            : "",
        ]);
        foreach (var results in run.Results.GroupBy(result => result.Case))
        {
            foreach (var result in results)
            {
                var name = ReferenceEquals(result, results.First()) ? result.Case : "";
                if (result.Status != CaseStatus.Ok)
                {
                    table.Add(
                        result.Status == CaseStatus.Unsupported ? Color.Grey : Color.Red,
                        [
                            name,
                            result.Subject,
                            .. metrics.Select(_ => ResultJson.NameOf(result.Status)),
                            metrics.Count == 0 ? ResultJson.NameOf(result.Status) : "",
                        ]
                    );
                    continue;
                }

                var marks =
                    (result.Unsettled ? " *" : "") + string.Concat(result.Flags.Select(flag => $" [{flag.Kind}]"));
                table.Add(
                    result.Flags.Count > 0 ? Color.Olive : null,
                    [
                        name,
                        result.Subject + marks,
                        .. metrics.Select(metric => Spell(metric.ValueIn(result), metric)),
                        result.BlankMs is { } blank ? Numbers.Rounded(blank.Median) : "",
                    ]
                );
                var ratios = metrics.ConvertAll(one => one.Scale.IsDifference ? null : RatioOf(run, result, one));
                if (ratios.Exists(ratio => ratio is not null))
                {
                    table.Add(Color.Teal, ["", "  ratio", .. ratios.Zip(metrics, SpellRatio), ""]);
                }
            }
        }

        table.Print(console);
        console.WriteLine(
            (isTimed ? "Medians with 95% intervals; a" : "A")
                + $" ratio is to the case's first subject{(isTimed ? ", from pairs" : "")}."
                + (metrics.Exists(metric => metric.IsCounted) ? " M is millions." : "")
        );
        foreach (var line in RunRemarks.Of(run))
        {
            console.WriteLine(Terminal.OneLine(line));
        }
    }

    public static void PrintFailures(Run run) =>
        FailureList.Print(
            run.Results.Where(result => result.Status != CaseStatus.Ok)
                .Select(result =>
                    (
                        result.Subject,
                        result.Case,
                        $"{ResultJson.NameOf(result.Status)}: {result.Detail}",
                        result.StderrTail
                    )
                )
        );

    public static JsonObject Json(Run run, string? report)
    {
        var json = JsonSerializer
            .SerializeToNode(
                new
                {
                    Commit = run.Commit.Id,
                    run.Commit.Dirty,
                    run.Partial,
                    RunId = run.Id,
                    Report = report,
                    run.Machine,
                    run.Subjects,
                    Notes = run.Notes ?? [],
                },
                ResultJson.Options
            )!
            .AsObject();
        json["results"] = new JsonArray([
            .. run.Results.Select(result =>
            {
                var entry = JsonSerializer.SerializeToNode(result, ResultJson.Options)!.AsObject();
                entry.Remove("sample_count");
                entry["samples"] = result.SampleCount;
                entry["metrics"] = JsonSerializer.SerializeToNode(ValuesOf(run, result), ResultJson.Options);
                foreach (var metric in MetricCatalog.Headlines)
                {
                    var ratio = RatioOf(run, result, metric);
                    entry[$"{metric.Name}_ratio"] = JsonSerializer.SerializeToNode(ratio, ResultJson.Options);
                }

                return entry;
            }),
        ]);
        return json;
    }

    private static string Spell(Estimate? value, MetricDefinition metric) =>
        value is not null && metric.IsCounted ? Numbers.Rounded(value.Median / 1e6) : Figures.Interval(value);

    private static string SpellRatio(Estimate? ratio, MetricDefinition metric) =>
        metric.IsCounted ? Figures.Ratio(ratio, metric).Split(' ')[0] : Figures.Interval(ratio);

    private static Dictionary<string, Estimate> ValuesOf(Run run, CaseResult result) =>
        (
            from metric in MetricCatalog.All
            let value = metric.ValueIn(result, run.SubjectOf(result))
            where value is not null
            select KeyValuePair.Create(metric.Name, value)
        ).ToDictionary();

    private static Estimate? RatioOf(Run run, CaseResult result, MetricDefinition metric) =>
        run.Results.First(other => other.Case == result.Case) is var baseline && ReferenceEquals(baseline, result)
            ? null
            : metric.PairedRatio(result, baseline);
}
