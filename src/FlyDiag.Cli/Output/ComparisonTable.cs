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
        ComparisonSummary.Sentences(comparison).ForEach(sentence => console.WriteLine(Terminal.OneLine(sentence)));
        console.WriteLine();
        var rows = ComparisonRow.Ranked(comparison).FindAll(row => row.IsListed);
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
        var details =
            from row in rows
            where row is { Verdict: not Verdict.Failed, Detail: not null }
            group row by row.Detail into alike
            let others = alike.Count() > 1 ? $" and {alike.Count() - 1} more" : ""
            select $"{VerdictWording.Where(alike.First().Of)}, {alike.First().Metric}{others}: {alike.Key}";
        var warnings = comparison.Warnings.Select(warning => $"Warning of {warning}");
        foreach (
            var line in details
                .Concat(ComparisonSummary.Explained(comparison).SelectMany(causes => causes.AsText()))
                .Concat(warnings)
                .Concat(ComparisonSummary.OfUnlisted(comparison).Select(text => text + "."))
                .Concat(comparison.Notes)
        )
        {
            console.WriteLine(Terminal.OneLine(line));
        }

        foreach (var (heading, parts) in BreakdownRows.Of(comparison))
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
