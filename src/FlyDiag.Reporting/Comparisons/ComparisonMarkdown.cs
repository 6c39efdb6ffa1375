using System.Globalization;
using System.Text;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Exporting;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>
/// Writes a comparison as a pull-request comment: a headline, the rows that matter, and a collapsed section with the
/// rest.
/// </summary>
internal static class ComparisonMarkdown
{
    /// <summary>
    /// GitHub refuses a comment of more than 65,536 characters. Tables are cut off at this length, which leaves room
    /// for the headings that follow.
    /// </summary>
    private const int LongestText = 60_000;

    private const int LongestCell = 300;
    private const int MostCauses = 5;
    private const int MostNotes = 25;

    public static string Of(PairedComparison comparison)
    {
        var view = new ComparisonView(comparison);
        var diff = RemoteLinks.Diff(comparison.Base, comparison.Head) is { } address ? $" · [diff]({address})" : "";
        var text = new StringBuilder($"### {string.Join(". ", view.Sentences.Select(Cell))}\n\n");
        text.Append(CultureInfo.InvariantCulture, $"{Describe(comparison.Base)} → {Describe(comparison.Head)}{diff}\n");

        // If no row has a finding, the main table shows the decisive measurements anyway.
        var hasFinding = view.Rows.Exists(row => row.IsNoteworthy);
        var rowsByIsShown = view.Rows.ToLookup(row => hasFinding ? row.IsNoteworthy : row.IsListed);
        AppendTable(text, RowsOf([.. rowsByIsShown[true]]));
        foreach (var causes in view.Causes.Take(MostCauses))
        {
            text.Append(CultureInfo.InvariantCulture, $"\n{Cell(causes.Heading)}:\n\n")
                .AppendJoin("", causes.Lines.Select(Item));
        }

        text.Append("\n<details>\n<summary>The other metrics, and how this was measured</summary>\n\n");
        string?[] notes =
        [
            $"The threshold is {ComparisonHeadline.Threshold(comparison)}.",
            BudgetForecast.Of(comparison),
            .. view.Notes,
            .. view.Explanations,
        ];
        text.AppendJoin("", notes.OfType<string>().Take(MostNotes).Select(Item));
        AppendTable(text, RowsOf([.. rowsByIsShown[false]]));
        foreach (var (heading, parts) in view.Breakdowns.TakeWhile(_ => text.Length < LongestText))
        {
            AppendTable(
                text,
                [
                    [Cell(heading), "Before", "After", "Change"],
                    ["---", "--:", "--:", "--:"],
                    .. parts.Select(part => (string[])[Cell(part[0]), .. part[1..]]),
                ]
            );
        }

        return text.Append("\n</details>\n").ToString();
    }

    private static string Item(string text) => $"- {Cell(text)}\n";

    private static string Describe(CommitInfo commit) => $"{Cell(Wording.Name(commit))} {Cell(commit.Title)}".TrimEnd();

    /// <summary>
    /// Returns the cells of a table with its two header rows. The last column is dropped if it is empty.
    /// </summary>
    private static List<string[]> RowsOf(List<ComparisonRow> results)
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
                    VerdictWording.Size(result.MetricVerdict),
                    VerdictWording.Interval(result.MetricVerdict),
                    result.MetricVerdict.Pairs > 0 ? Wording.Exact(result.MetricVerdict.Pairs) : "",
                    result.VerdictText,
                    Cell(result.Detail),
                }
            ),
        ];
        return results.Any(result => !string.IsNullOrEmpty(result.Detail)) ? rows : rows.ConvertAll(row => row[..^1]);
    }

    /// <summary>Appends as many rows as fit in the comment. A table that has only its header is skipped.</summary>
    private static void AppendTable(StringBuilder text, List<string[]> rows)
    {
        const int HeaderRows = 2;
        if (rows.Count == HeaderRows)
        {
            return;
        }

        text.Append('\n');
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
