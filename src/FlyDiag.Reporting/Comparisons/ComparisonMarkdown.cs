using System.Globalization;
using System.Text;
using FlyDiag.Results;
using FlyDiag.Results.Exporting;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>A pull-request comment: regressions, then failures, with what did not change folded away.</summary>
internal static class ComparisonMarkdown
{
    /// <summary>
    /// GitHub refuses a comment of more than 65,536 characters. Rows stop short of that, leaving room for the headings.
    /// </summary>
    private const int LongestText = 60_000;

    private const int LongestCell = 300;

    public static string Of(Comparison comparison)
    {
        var text = new StringBuilder()
            .Append(CultureInfo.InvariantCulture, $"### {ComparisonSummary.Headline(comparison)}\n\n")
            .Append(CultureInfo.InvariantCulture, $"- Base: {Describe(comparison.Base)}\n")
            .Append(CultureInfo.InvariantCulture, $"- Head: {Describe(comparison.Head)}\n")
            .Append(CultureInfo.InvariantCulture, $"- Threshold: {ComparisonSummary.Threshold(comparison)}")
            .Append(RemoteLinks.Diff(comparison.Base, comparison.Head) is { } diff ? $" · [diff]({diff})\n" : "\n");
        foreach (var results in ComparisonSummary.Ranked(comparison).GroupBy(result => result.Verdict))
        {
            text.Append(
                results.Key switch
                {
                    Verdict.Slower => "\n#### Slower\n\n",
                    Verdict.Failed =>
                        "\n#### Failed\n\nThese have no time, so a regression in them would not show.\n\n",
                    Verdict.Unclear => "\n#### Unclear\n\nSampling ended before the interval decided.\n\n",
                    Verdict.Faster => "\n#### Faster\n\n",
                    _ => "\n<details>\n<summary>The same</summary>\n\n",
                }
            );
            AppendTable(text, results.Key == Verdict.Failed ? FailureRows(results) : TimeRows([.. results]));
            text.Append(results.Key == Verdict.Same ? "\n</details>\n" : "");
        }

        return text.ToString();
    }

    private static string Describe(CommitInfo commit) => $"{Cell(Wording.Name(commit))} {Cell(commit.Title)}".TrimEnd();

    private static List<string[]> TimeRows(List<ComparisonResult> results)
    {
        List<string[]> rows =
        [
            ["Subject", "Case", "Metric", "Before", "After", "Change", "Interval", "Pairs", "Note"],
            ["---", "---", "---", "--:", "--:", "--:", "--:", "--:", "---"],
            .. results.Select(result =>
                new[]
                {
                    Cell(result.Subject),
                    Cell(result.Case),
                    ResultJson.NameOf(result.Metric),
                    result.BaseMs is { } before ? Wording.Duration(before.Median) : "",
                    result.HeadMs is { } after ? Wording.Duration(after.Median) : "",
                    result.Ratio is { } ratio ? Wording.Change(ratio.Median) : "",
                    result.Ratio is { } interval
                        ? $"{Wording.Change(interval.Low)} to {Wording.Change(interval.High)}"
                        : "",
                    Wording.Exact(result.Pairs),
                    Cell(result.Detail),
                }
            ),
        ];
        return results.Any(result => !string.IsNullOrEmpty(result.Detail)) ? rows : rows.ConvertAll(row => row[..^1]);
    }

    /// <summary>A case fails as a whole, so its two metrics share a row.</summary>
    private static List<string[]> FailureRows(IEnumerable<ComparisonResult> results) =>
        [
            ["Subject", "Case", "Why"],
            ["---", "---", "---"],
            .. results
                .DistinctBy(result => (result.Subject, result.Case, result.Detail))
                .Select(result => new[] { Cell(result.Subject), Cell(result.Case), Cell(result.Detail) }),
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
