using FlyDiag.Reporting.Comparisons;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using Spectre.Console;

namespace FlyDiag.Cli.Output;

internal static class ComparisonTable
{
    public static void Print(Comparison comparison, IAnsiConsole console)
    {
        console.WriteLine(ComparisonSummary.Headline(comparison));
        console.WriteLine();
        var rows = ComparisonRow.Ranked(comparison);
        var table = new TextTable("subject", "case", "metric", "base", "head", "head / base", "verdict");
        foreach (var row in rows)
        {
            table.Add(
                ColourOf(row),
                row.Subject,
                row.Case,
                row.Metric,
                row.Base,
                row.Head,
                Figures.Interval(row.Ratio),
                row.VerdictText
            );
        }

        table.Print(console);
        foreach (
            var alike in rows.Where(row => row is { Verdict: not Verdict.Failed, Detail: not null })
                .GroupBy(row => row.Detail)
        )
        {
            var (first, others) = (alike.First(), alike.Count() > 1 ? $" and {alike.Count() - 1} more" : "");
            console.WriteLine(
                Terminal.OneLine($"{first.Subject} on {first.Case}, {first.Metric}{others}: {alike.Key}")
            );
        }

        if (comparison.Results.Any(result => result.Verdict == Verdict.Unclear))
        {
            console.WriteLine(
                "Intervals are 90%. To decide what is unclear, raise --budget, or narrow it with --filter."
            );
        }
    }

    public static void PrintFailures(Comparison comparison) =>
        FailureList.Print(
            comparison
                .Results.Where(result => result.Verdict == Verdict.Failed)
                .Select(result => (result.Subject, result.Case, result.Detail ?? "", result.StderrTail))
        );

    private static Color? ColourOf(ComparisonRow row) =>
        row switch
        {
            { Verdict: Verdict.Slower or Verdict.Failed } => Color.Red,
            { Verdict: Verdict.Faster } => Color.Green,
            { LeansSlower: true } => Color.Olive,
            _ => null,
        };
}
