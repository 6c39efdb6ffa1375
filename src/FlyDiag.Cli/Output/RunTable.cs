using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using Spectre.Console;

namespace FlyDiag.Cli.Output;

/// <summary>Prints a run as a table, and builds the object that <c>--json</c> prints for it.</summary>
internal static class RunTable
{
    public static void Print(Run run, IAnsiConsole console)
    {
        var isTimed = !run.Results.Any(result => result.Untimed);
        var metrics = MetricCatalog.All.Where(metric => HasColumn(metric, run, isTimed)).ToList();

        // The last column shows the status if there is no metric's column to show it in.
        var untimedHeading = metrics.Count == 0 ? "status" : "";
        var table = new TextTable([
            "case",
            "subject",
            .. metrics.Select(metric =>
                $"{metric.Name}, {(metric.IsCounted ? "M" : metric.Unit.Name)}{metric.RateSuffix}"
            ),
            isTimed ? "blank, ms" : untimedHeading,
        ]);
        foreach (var results in run.Results.GroupBy(result => result.Case))
        {
            foreach (var result in results)
            {
                // A case is named only in the row of its first subject.
                var caseCell = ReferenceEquals(result, results.First()) ? result.Case : "";
                if (result.Status == CaseStatus.Ok)
                {
                    AddValueRow(table, caseCell, result, metrics);
                    AddRatioRow(table, run, result, metrics);
                }
                else
                {
                    AddStatusRow(table, caseCell, result, metrics);
                }
            }
        }

        table.Print(console);
        if (Legend(run, isTimed, metrics) is { Length: > 0 } legend)
        {
            console.WriteLine(legend);
        }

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
        json["results"] = new JsonArray([.. run.Results.Select(result => JsonOf(run, result))]);
        return json;
    }

    private static JsonObject JsonOf(Run run, CaseResult result)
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
    }

    /// <summary>Returns the sentences that explain the figures which this table has.</summary>
    private static string Legend(Run run, bool isTimed, List<MetricDefinition> metrics)
    {
        var hasRatios = run.Results.GroupBy(result => result.Case).Any(results => results.Count() > 1);
        string?[] sentences =
        [
            isTimed ? "Times are medians with 95% intervals." : null,
            hasRatios ? "A ratio divides the row above it by the case's first row." : null,
            metrics.Exists(metric => metric.IsCounted) ? "M is millions." : null,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static bool HasColumn(MetricDefinition metric, Run run, bool isTimed)
    {
        if (!metric.IsHeadline && !metric.IsOptional)
        {
            return false;
        }

        if (metric.IsCounted || metric.IsOptional)
        {
            return run.Results.Any(result => metric.ValueIn(result) is not null);
        }

        return isTimed;
    }

    /// <summary>Adds the row of a result that has no figures. Its status is shown in place of each value.</summary>
    private static void AddStatusRow(
        TextTable table,
        string caseCell,
        CaseResult result,
        List<MetricDefinition> metrics
    )
    {
        var status = ResultJson.NameOf(result.Status);
        table.Add(
            result.Status == CaseStatus.Unsupported ? Color.Grey : Color.Red,
            [caseCell, result.Subject, .. metrics.Select(_ => status), metrics.Count == 0 ? status : ""]
        );
    }

    private static void AddValueRow(TextTable table, string caseCell, CaseResult result, List<MetricDefinition> metrics)
    {
        var marks = (result.Unsettled ? " *" : "") + string.Concat(result.Flags.Select(flag => $" [{flag.Kind}]"));
        table.Add(
            result.Flags.Count > 0 ? Color.Olive : null,
            [
                caseCell,
                result.Subject + marks,
                .. metrics.Select(metric => FormatValue(metric.ValueIn(result), metric)),
                result.BlankMs is { } blank ? Numbers.Rounded(blank.Median) : "",
            ]
        );
    }

    /// <summary>Adds a row with the result's ratios to the first subject of its case, if it has any.</summary>
    private static void AddRatioRow(TextTable table, Run run, CaseResult result, List<MetricDefinition> metrics)
    {
        var ratios = metrics.ConvertAll(metric => metric.Scale.IsDifference ? null : RatioOf(run, result, metric));
        if (ratios.Exists(ratio => ratio is not null))
        {
            table.Add(Color.Teal, ["", "  ratio", .. ratios.Zip(metrics, FormatRatio), ""]);
        }
    }

    /// <summary>Formats a count in millions and without an interval, and any other value with its interval.</summary>
    private static string FormatValue(Estimate? value, MetricDefinition metric) =>
        value is not null && metric.IsCounted ? Numbers.Rounded(value.Median / 1e6) : ProgressFormat.Interval(value);

    private static string FormatRatio(Estimate? ratio, MetricDefinition metric) =>
        metric.IsCounted ? ProgressFormat.Ratio(ratio, metric).Split(' ')[0] : ProgressFormat.Interval(ratio);

    private static Dictionary<string, Estimate> ValuesOf(Run run, CaseResult result)
    {
        var values = new Dictionary<string, Estimate>();
        foreach (var metric in MetricCatalog.All)
        {
            if (metric.ValueIn(result, run.SubjectOf(result)) is { } value)
            {
                values.Add(metric.Name, value);
            }
        }

        return values;
    }

    /// <summary>Returns the ratio of a result to its case's first result, or null for that first result.</summary>
    private static Estimate? RatioOf(Run run, CaseResult result, MetricDefinition metric)
    {
        var firstOfCase = run.Results.First(candidate => candidate.Case == result.Case);
        return ReferenceEquals(firstOfCase, result) ? null : metric.PairedRatio(result, firstOfCase);
    }
}
