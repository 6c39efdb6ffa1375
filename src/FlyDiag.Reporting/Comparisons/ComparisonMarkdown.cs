using System.Globalization;
using System.Text;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Exporting;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>A pull-request comment: a sentence, the rows that matter, and the rest folded away.</summary>
internal static class ComparisonMarkdown
{
    /// <summary>
    /// GitHub refuses a comment of more than 65,536 characters. Rows stop short of that, leaving room for the headings.
    /// </summary>
    private const int LongestText = 60_000;

    private const int LongestCell = 300;
    private const int MostWarnings = 5;
    private const int MostNotes = 20;

    private const string Failed = "Failed\n\nThese have no figure, so a regression in them would not show.";

    public static string Of(PairedComparison comparison)
    {
        var text = new StringBuilder()
            .Append(
                CultureInfo.InvariantCulture,
                $"### {string.Join(". ", ComparisonSummary.Sentences(comparison).Select(Cell))}\n\n"
            )
            .Append(CultureInfo.InvariantCulture, $"- Base: {Describe(comparison.Base)}\n")
            .Append(CultureInfo.InvariantCulture, $"- Head: {Describe(comparison.Head)}\n")
            .Append(CultureInfo.InvariantCulture, $"- Threshold: {ComparisonSummary.Threshold(comparison)}")
            .Append(RemoteLinks.Diff(comparison.Base, comparison.Head) is { } diff ? $" · [diff]({diff})\n" : "\n");
        text.AppendJoin("", comparison.Warnings.Take(MostWarnings).Select(warning => $"- Warning: {Cell(warning)}\n"));
        text.AppendJoin(
            "",
            ComparisonSummary
                .Setting(comparison)
                .Take(MostNotes)
                .Append(Outlook.Of(comparison))
                .OfType<string>()
                .Select(note => $"- {Cell(note)}\n")
        );
        foreach (var causes in ComparisonSummary.Explained(comparison).Take(MostWarnings))
        {
            text.Append(CultureInfo.InvariantCulture, $"- {Cell(causes.Heading)}:\n")
                .AppendJoin("", causes.Lines.Select(line => $"  - {Cell(line)}\n"));
        }

        foreach (var rows in ComparisonRow.Ranked(comparison).GroupBy(HeadingOf))
        {
            text.Append(
                rows.Key is null
                    ? $"\n<details>\n<summary>The other {Wording.Count(rows.Count(), "row")}</summary>\n\n"
                    : $"\n#### {rows.Key}\n\n"
            );
            AppendTable(text, rows.Key == Failed ? FailureRows(rows) : TimeRows([.. rows]));
            text.Append(rows.Key is null ? "\n</details>\n" : "");
        }

        foreach (var (heading, parts) in BreakdownRows.Of(comparison).TakeWhile(_ => text.Length < LongestText))
        {
            text.Append(CultureInfo.InvariantCulture, $"\n#### {Cell(heading)}\n\n");
            AppendTable(
                text,
                [
                    ["Part", "Before", "After", "Change"],
                    ["---", "--:", "--:", "--:"],
                    .. parts.Select(part => (string[])[Cell(part[0]), .. part[1..]]),
                ]
            );
        }

        return text.ToString();
    }

    /// <summary>Null for what is folded away.</summary>
    private static string? HeadingOf(ComparisonRow row)
    {
        return row switch
        {
            { Matters: false } => null,
            { Verdict: Verdict.Slower } => VerdictWording.Opening(row.Of, row.Verdict)
                + (row.Of.Gated ? "" : ", not gated"),
            { Verdict: Verdict.Failed } => Failed,
            { Of.IsSuspicion: true } => $"Possibly {VerdictWording.Comparative(row.Of, Verdict.Slower)}",
            { Verdict: Verdict.Faster } => VerdictWording.Opening(row.Of, row.Verdict),
            { LeansFaster: true } => $"Possibly {VerdictWording.Comparative(row.Of, Verdict.Faster)}",
            { IsOverall: false } => "Flagged",
            _ => "Overall",
        };
    }

    private static string Describe(CommitInfo commit) => $"{Cell(Wording.Name(commit))} {Cell(commit.Title)}".TrimEnd();

    private static List<string[]> TimeRows(List<ComparisonRow> results)
    {
        List<string[]> rows =
        [
            ["Subject", "Case", "Metric", "Before", "After", "Change", "Interval", "Pairs", "Verdict", "Note"],
            ["---", "---", "---", "--:", "--:", "--:", "--:", "--:", "---", "---"],
            .. results.Select(result =>
                new[]
                {
                    Cell(result.Subject),
                    Cell(result.Case),
                    Cell(result.Metric),
                    result.Base,
                    result.Head,
                    VerdictWording.Size(result.Of),
                    VerdictWording.Interval(result.Of),
                    result.Of.Pairs > 0 ? Wording.Exact(result.Of.Pairs) : "",
                    result.VerdictText,
                    Cell(result.Detail),
                }
            ),
        ];
        return results.Any(result => !string.IsNullOrEmpty(result.Detail)) ? rows : rows.ConvertAll(row => row[..^1]);
    }

    private static List<string[]> FailureRows(IEnumerable<ComparisonRow> results) =>
        [
            ["Subject", "Case", "Why"],
            ["---", "---", "---"],
            .. results.Select(result =>
                new[] { Cell(result.Subject), Cell($"{result.Case} {result.Metric}"), Cell(result.Detail) }
            ),
        ];

    private static void AppendTable(StringBuilder text, List<string[]> rows)
    {
        const int HeaderRows = 2;
        foreach (var (index, cells) in rows.Index())
        {
            var row = $"| {string.Join(" | ", cells)} |\n";
            if (index >= HeaderRows && text.Length + row.Length > LongestText)
            {
                text.Append(
                    CultureInfo.InvariantCulture,
                    $"\nLeft out for length: {Wording.Count(rows.Count - index, "row")}.\n"
                );
                return;
            }

            text.Append(row);
        }
    }

    private static string Cell(string? text) => MarkdownText.Escape(Wording.Shortened(text ?? "", LongestCell));
}
