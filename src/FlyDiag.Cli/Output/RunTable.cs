using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows;
using Spectre.Console;

namespace FlyDiag.Cli.Output;

/// <summary>A run as the terminal and <c>--json</c> show it.</summary>
internal static class RunTable
{
    public static void Print(Run run, IAnsiConsole console)
    {
        var table = new TextTable("case", "subject", "first, ms", "total, ms", "blank, ms");
        foreach (var results in run.Results.GroupBy(result => result.Case))
        {
            var baseline = results.First();
            foreach (var result in results)
            {
                var name = ReferenceEquals(result, baseline) ? result.Case : "";
                if (result.Status != CaseStatus.Ok)
                {
                    table.Add(
                        result.Status == CaseStatus.Unsupported ? Color.Grey : Color.Red,
                        name,
                        result.Subject,
                        ResultJson.NameOf(result.Status),
                        ResultJson.NameOf(result.Status),
                        ""
                    );
                    continue;
                }

                table.Add(
                    result.Flags.Count > 0 ? Color.Olive : null,
                    name,
                    result.Subject
                        + (result.Unsettled ? " *" : "")
                        + string.Concat(result.Flags.Select(flag => $" [{flag.Kind}]")),
                    Figures.Interval(result.FirstMs),
                    Figures.Interval(result.TotalMs),
                    result.BlankMs is { } blank ? Numbers.Rounded(blank.Median) : ""
                );
                if (RatioOf(run, result, Metric.First) is { } first)
                {
                    table.Add(
                        Color.Teal,
                        "",
                        "  ratio",
                        Figures.Interval(first),
                        Figures.Interval(RatioOf(run, result, Metric.Total)),
                        ""
                    );
                }
            }
        }

        table.Print(console);
        console.WriteLine("Medians with 95% intervals; a ratio is to the case's first subject, from pairs.");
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
                entry["first_ratio"] = JsonSerializer.SerializeToNode(
                    RatioOf(run, result, Metric.First),
                    ResultJson.Options
                );
                entry["total_ratio"] = JsonSerializer.SerializeToNode(
                    RatioOf(run, result, Metric.Total),
                    ResultJson.Options
                );
                return entry;
            }),
        ]);
        return json;
    }

    private static Estimate? RatioOf(Run run, CaseResult result, Metric metric) =>
        run.Results.First(other => other.Case == result.Case) is var baseline && ReferenceEquals(baseline, result)
            ? null
            : PairedRatios.Estimate(result, baseline, metric);
}
