using FlyDiag.Reporting.Comparisons;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using Spectre.Console;

namespace FlyDiag.Cli.Output;

internal static class ComparisonTable
{
    public static void Print(PairedComparison comparison, IAnsiConsole console)
    {
        var view = new ComparisonView(comparison);
        view.Sentences.ForEach(sentence => console.WriteLine(Terminal.OneLine(sentence)));
        console.WriteLine();
        var rows = view.Rows.FindAll(row => row.IsListed);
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
                SizeOf(row.Of),
                row.VerdictText
            );
        }

        table.Print(console);
        var details = rows.Where(row => row is { Verdict: not Verdict.Failed, Detail: not null })
            .GroupBy(row => row.Detail)
            .Select(alike =>
                $"{Wording.AndMore($"{VerdictWording.Where(alike.First().Of)}, {alike.First().Metric}", alike.Count() - 1)}: {alike.Key}"
            );
        foreach (
            var line in (string[])
                [.. details, .. view.Causes.SelectMany(causes => causes.AsText()), .. view.Unlisted, .. view.Notes]
        )
        {
            console.WriteLine(Terminal.OneLine(line));
        }

        foreach (var (heading, parts) in view.Breakdowns)
        {
            console.WriteLine();
            var breakdown = new TextTable(Terminal.OneLine(heading), "base", "head", "");
            parts.ForEach(part => breakdown.Add(null, part));
            breakdown.Print(console);
        }

        if (Outlook.Of(comparison) is { } outlook)
        {
            var remedy = comparison.Pairs is null ? "Raise --budget" : "Add samples with --continue";
            console.WriteLine($"Intervals are 90%. {outlook} {remedy}, or narrow it with --filter.");
        }
    }

    public static void PrintFailures(PairedComparison comparison) =>
        FailureList.Print(
            from failure in comparison.Failures
            where failure.Detail is not null
            let cause = failure.Case is null ? $"{failure.Metric} is gated, but {failure.Detail}" : failure.Detail
            select (failure.Subject, VerdictWording.Place(failure), cause, failure.StderrTail)
        );

    /// <summary>A ratio, or a difference with its unit.</summary>
    public static string SizeOf(MetricVerdict verdict) =>
        verdict.Difference is null
            ? Figures.Ratio(verdict.Ratio, verdict.Definition)
            : $"{VerdictWording.Size(verdict)} ({VerdictWording.Interval(verdict)})";

    private static Color? ColourOf(ComparisonRow row) =>
        row switch
        {
            { Verdict: Verdict.Slower or Verdict.Failed } => Color.Red,
            { Verdict: Verdict.Faster } => Color.Green,
            { Of.IsSuspicion: true } => Color.Olive,
            _ => null,
        };
}
