using FlyDiag.Reporting.Comparisons;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using Spectre.Console;

namespace FlyDiag.Cli.Output;

/// <summary>
/// Lays out a <c>ComparisonView</c> for the terminal: the summary, the table of verdicts and the notes.
/// </summary>
internal static class ComparisonTable
{
    public static void Print(PairedComparison comparison, IAnsiConsole console)
    {
        var view = new ComparisonView(comparison);
        view.Sentences.ForEach(sentence => console.WriteLine(Terminal.OneLine(sentence)));
        console.WriteLine();
        var rows = view.Rows.FindAll(row => row.IsListed);
        var table = new TextTable("subject", "case", "metric", "base", "head", "head / base (90% interval)", "verdict");
        foreach (var row in rows)
        {
            table.Add(
                ColourOf(row),
                row.Subject,
                row.Case,
                row.Metric,
                row.Base,
                row.Head,
                SizeOf(row.MetricVerdict),
                row.VerdictText
            );
        }

        table.Print(console);
        var details = rows.Where(row => row is { Verdict: not Verdict.Failed, Detail: not null })
            .GroupBy(row => row.Detail)
            .Select(DescribeDetail);
        string[] linesUnderTable =
        [
            .. details,
            .. view.Causes.SelectMany(causes => causes.AsText()),
            .. view.UnlistedSummaries,
            .. view.Notes,
        ];
        foreach (var line in linesUnderTable)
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

        if (BudgetForecast.Of(comparison) is { } outlook)
        {
            var remedy = comparison.Pairs is null ? "Raise --budget" : "Add samples with --continue";
            console.WriteLine($"{outlook} {remedy}, or narrow it with --filter.");
        }
    }

    public static void PrintFailures(PairedComparison comparison) =>
        FailureList.Print(
            from failure in comparison.Failures
            where failure.Detail is not null
            let cause = failure.Case is null ? $"{failure.Metric} is gated, but {failure.Detail}" : failure.Detail
            select (failure.Subject, VerdictWording.Place(failure), cause, failure.StderrTail)
        );

    /// <summary>
    /// Formats a verdict's effect as a ratio or, if the effect is a difference, as that difference with its unit.
    /// </summary>
    public static string SizeOf(MetricVerdict verdict) =>
        verdict.Difference is null
            ? ProgressFormat.Ratio(verdict.Ratio, verdict.Definition)
            : $"{VerdictWording.Size(verdict)} ({VerdictWording.Interval(verdict)})";

    /// <summary>Returns one line for all the rows that have the same detail. It names the first of them.</summary>
    private static string DescribeDetail(IGrouping<string?, ComparisonRow> rows)
    {
        var first = rows.First();
        var place = $"{VerdictWording.Where(first.MetricVerdict)}, {first.Metric}";
        return $"{Wording.AndMore(place, rows.Count() - 1)}: {rows.Key}";
    }

    private static Color? ColourOf(ComparisonRow row) =>
        row switch
        {
            { Verdict: Verdict.Slower or Verdict.Failed } => Color.Red,
            { Verdict: Verdict.Faster } => Color.Green,
            { MetricVerdict.IsSuspicion: true } => Color.Olive,
            _ => null,
        };
}
