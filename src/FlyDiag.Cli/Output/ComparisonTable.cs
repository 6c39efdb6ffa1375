using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using Spectre.Console;

namespace FlyDiag.Cli.Output;

internal static class ComparisonTable
{
    public static void Print(Comparison comparison, IAnsiConsole console)
    {
        var table = new TextTable("subject", "case", "metric", "base, ms", "head, ms", "head / base", "verdict");
        foreach (var result in comparison.Results)
        {
            table.Add(
                result.Verdict switch
                {
                    Verdict.Slower or Verdict.Failed => Color.Red,
                    Verdict.Faster => Color.Green,
                    Verdict.Unclear => Color.Olive,
                    _ => null,
                },
                result.Subject,
                result.Case,
                ResultJson.NameOf(result.Metric),
                result.BaseMs is { } before ? Numbers.Rounded(before.Median) : "",
                result.HeadMs is { } after ? Numbers.Rounded(after.Median) : "",
                Figures.Interval(result.Ratio),
                ResultJson.NameOf(result.Verdict)
            );
        }

        table.Print(console);
        foreach (
            var result in comparison.Results.Where(result =>
                result is { Verdict: not Verdict.Failed, Detail: not null }
            )
        )
        {
            console.WriteLine(
                Terminal.OneLine(
                    $"{result.Subject} on {result.Case}, {ResultJson.NameOf(result.Metric)}: {result.Detail}"
                )
            );
        }

        if (comparison.Results.Any(result => result.Verdict == Verdict.Unclear))
        {
            console.WriteLine(
                "unclear: the time ran out before the interval decided; raise --budget, or use a quieter machine."
            );
        }
    }

    public static void PrintFailures(Comparison comparison) =>
        FailureList.Print(
            comparison
                .Results.Where(result => result.Verdict == Verdict.Failed)
                .Select(result => (result.Subject, result.Case, result.Detail ?? "", result.StderrTail))
        );
}
