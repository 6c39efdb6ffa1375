using System.Net;
using FlyDiag.Reporting.Comparisons;
using FlyDiag.Results.Changes;
using Markdig;
using static FlyDiag.Reporting.Tests.Support.MadeUp;

namespace FlyDiag.Reporting.Tests;

public sealed class ComparisonTests
{
    [Fact]
    public void Markdown_has_the_worst_regression_first_then_failures_and_folds_the_unchanged()
    {
        var markdown = ComparisonReport.Markdown(Examples.Comparison);

        Assert.StartsWith(
            "### Slower: file-scoped on csharp/plain/10000/edit: first 100 → 250 ms (+150%). "
                + "Of 9 measurements: 2 slower, 1 failed, 1 faster, 1 unclear (at most +12%), 4 the same\n",
            markdown
        );
        Assert.Contains(
            "| file-scoped | csharp/plain/10000/edit | first | 100 ms | 250 ms | +150% | +145% to +155% | 30 | "
                + "slower | analysis grew by 140 ms |",
            markdown
        );
        string[] inOrder =
        [
            "| Subject |",
            "| +150% |",
            "| +12% |",
            "did not build",
            "| faster |",
            "<details>",
            "unclear: at most +12%",
        ];
        Assert.Equal(
            inOrder,
            inOrder.Where(markdown.Contains).OrderBy(part => markdown.IndexOf(part, StringComparison.Ordinal))
        );
        Assert.DoesNotContain("\n- ", markdown.Split("| Subject |")[0]);
        Assert.Contains($"[diff](https://example.com/team/repo/compare/{Hash(0)}...{Hash(1)})", markdown);
    }

    [Theory]
    [InlineData(Verdict.Same, "### No change beyond 5% in 2 measurements")]
    [InlineData(Verdict.Unclear, "### Of 2 measurements: 1 unclear, 1 the same")]
    [InlineData(Verdict.Failed, "### Failed: s on b. Of 2 measurements: 1 failed, 1 the same")]
    public void No_change_is_claimed_only_when_every_measurement_decided_so(Verdict other, string headline)
    {
        var comparison = Examples.Comparison with
        {
            Results = [Compared("a", Metric.First, Verdict.Same, 1), new("s", "b", Metric.First, other)],
        };

        Assert.StartsWith(headline + "\n", ComparisonReport.Markdown(comparison));
    }

    [Fact]
    public void An_unclear_difference_bounds_only_its_own_metric()
    {
        var unclear = new MetricVerdict("s", "a/soak", "total", Verdict.Unclear) { Gated = true, Threshold = 0.05 };
        var comparison = PairedHistory.Between(0, 1, 1) with
        {
            Verdicts =
            [
                unclear with
                {
                    Ratio = new(1, 0.9, 1.12),
                },
                unclear with
                {
                    Metric = "leak",
                    Base = 0,
                    Head = 0,
                    Threshold = 0.2,
                    Difference = new(0, -51_200, 51_200),
                },
            ],
        };

        Assert.Equal(
            "Of 2 measurements: 2 unclear (at most +12% and +50.0 KB of leak)",
            new ComparisonView(comparison).Headline
        );
    }

    [Fact]
    public void What_leans_slower_and_what_costs_more_are_not_folded_away()
    {
        var comparison = Examples.Comparison with
        {
            Results =
            [
                Compared("a", Metric.Total, Verdict.Unclear, 1.35, spread: 0.4) with
                {
                    LeansSlower = true,
                },
                Compared("b", Metric.Total, Verdict.Same, 1),
            ],
            Resources =
            [
                new("file-scoped", Resource.Memory, Verdict.Slower)
                {
                    Ratio = new(2, 1.9, 2.1),
                    Base = 100 << 20,
                    Head = 200 << 20,
                },
            ],
        };

        var shown = ComparisonReport.Markdown(comparison).Split("<details>")[0];

        Assert.StartsWith(
            "### Possibly slower: file-scoped on a: total 100 → 135 ms (+35%). "
                + "Of 2 measurements: 1 unclear (1 leaning slower; at most +89%), 1 the same. Other metrics: memory +100%\n",
            shown
        );
        Assert.Contains("unclear, leans slower: at most +89%", shown);
        Assert.Contains("| 100 MB | 200 MB |", shown);
        Assert.DoesNotContain("| b |", shown);
    }

    [Fact]
    public void One_list_is_one_row_whose_percentage_agrees_with_its_times_and_quiet_metrics_fold_away()
    {
        var comparison = Examples.Comparison with
        {
            Results =
            [
                .. from metric in Enum.GetValues<Metric>()
                select Compared("big.py/edit", metric, Verdict.Slower, 1.31) with
                {
                    BaseMs = new(331, 300, 360),
                    HeadMs = new(327, 300, 460),
                },
            ],
            Resources = [new("file-scoped", Resource.Startup, Verdict.Unclear) { Ratio = new(1.08, 0.66, 1.78) }],
        };

        var parts = ComparisonReport.Markdown(comparison).Split("<details>");

        Assert.StartsWith("### Slower: file-scoped on big.py/edit: total 331 → 434 ms (+31%)\n", parts[0]);
        Assert.Single(parts[0].Split('\n'), line =>
            line.Contains("| big.py/edit | first, total | 331 ms | 434 ms | +31% |")
        );
        Assert.Contains("| startup |  |  | +8.0% | −34% to +78% |  | unclear: at most +78% |", parts[1]);
    }

    [Fact]
    public void A_clear_lean_to_faster_is_said()
    {
        var comparison = Examples.Comparison with
        {
            Results = [Compared("a", Metric.Total, Verdict.Unclear, 0.7, spread: 0.3)],
        };

        Assert.Contains(
            "unclear, leans faster: not slower",
            ComparisonReport.Markdown(comparison).Split("<details>")[0]
        );
    }

    [Fact]
    public void Text_stays_text_in_markdown()
    {
        var commit = Commit(1) with { Title = Examples.Hostile, Remote = "https://user:secret@example.com/a) <b>" };
        var results = new[] { Verdict.Slower, Verdict.Failed }.Select(verdict => new ComparisonResult(
            Examples.Hostile,
            Examples.Hostile,
            Metric.First,
            verdict
        )
        {
            Detail = Examples.Hostile,
        });

        var html = Markdown.ToHtml(
            ComparisonReport.Markdown(new Comparison(Commit(), commit, 0.05, [.. results])),
            new MarkdownPipelineBuilder().UsePipeTables().UseAutoLinks().Build()
        );

        Assert.DoesNotMatch("<(img|script|em|b)\\b|secret", html);
        Assert.Equal(1, html.AsSpan().Count("<a "));
        Assert.Equal(9, WebUtility.HtmlDecode(html).AsSpan().Count(Examples.Hostile));
    }

    [Fact]
    public void A_huge_comparison_fits_a_pull_request_comment_and_says_what_it_left_out()
    {
        var results = Enumerable
            .Range(0, 3000)
            .Select(number => Compared($"case-{number}", Metric.Total, Verdict.Same, 1))
            .Append(Compared("last", Metric.Total, Verdict.Slower, 2));

        var markdown = ComparisonReport.Markdown(Examples.Comparison with { Results = [.. results] });

        Assert.InRange(markdown.Length, 50_000, 65_536);
        Assert.Contains("| last |", markdown);
        Assert.Contains("Left out for length", markdown);
    }

    [Fact]
    public void Write_leaves_a_chart_in_both_formats_and_the_markdown()
    {
        using var folder = new ScratchFolder();

        ComparisonReport.Write(Examples.Comparison, folder.PathOf("out"));

        Assert.Equal(
            ["comparison.md", "comparison.png", "comparison.svg", "index.html"],
            Directory.GetFiles(folder.PathOf("out")).Select(Path.GetFileName).Order()
        );
        Assert.Superset(
            new HashSet<string> { "+150%, 100 → 250 ms", "failed" },
            ReportsFolder.TextOf(folder.PathOf("out/comparison.svg")).ToHashSet()
        );
    }

    [Theory]
    [InlineData(0, "Nothing was compared")]
    [InlineData(1, "Failed: s on c")]
    public void A_comparison_without_times_is_still_drawn(int failures, string title)
    {
        using var folder = new ScratchFolder();

        ComparisonReport.Write(
            Examples.Comparison with
            {
                Results =
                [
                    .. Enumerable.Repeat(new ComparisonResult("s", "c", Metric.First, Verdict.Failed), failures),
                ],
            },
            folder.Root
        );

        Assert.Contains(title, ReportsFolder.TextOf(folder.PathOf("comparison.svg")));
    }
}
