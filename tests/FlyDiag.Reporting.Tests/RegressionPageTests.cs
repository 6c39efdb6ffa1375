using System.Text.RegularExpressions;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Storage;
using static FlyDiag.Reporting.Tests.HistoryPageTests;
using static FlyDiag.Reporting.Tests.Support.MadeUp;
using static FlyDiag.Reporting.Tests.Support.PairedHistory;
using static Microsoft.Playwright.Assertions;

namespace FlyDiag.Reporting.Tests;

/// <summary>Is anything worse now, since which commit, by how much, and why?</summary>
[Collection(nameof(Browser))]
public sealed class RegressionPageTests(Browser browser)
{
    [SkippableFact]
    public async Task A_culprit_between_two_nights_has_its_own_page_diff_and_line()
    {
        using var reports = new ReportsFolder(RunAt(0, 100), RunAt(4, 300));
        var shares = ChangeFinder
            .In(Between(1, 2, 3))
            .Select(change =>
                change with
                {
                    FoundIn = new(Hash(0), Hash(4)),
                    Grew = [new("Planted", 0, 200, "a.cs", 7)],
                }
            );
        reports.AddNight(Between(0, 4, 3), shares);
        reports.Update(4);

        await browser.VisitAsync(reports.Index, async page =>
        {
            var entry = page.Locator("#open .entry");
            await Expect(entry).ToContainTextAsync($"Open regression at {Hash(2)[..8]} Change number 2 · 2025-01-05");
            await Expect(entry.GetByText("diff"))
                .ToHaveAttributeAsync("href", $"https://example.com/team/repo/commit/{Hash(2)}");
            foreach (var scale in new[] { "ratios", "values" })
            {
                await page.GetByLabel("Scale").SelectOptionAsync(scale);
                await Expect(page.Locator(".change.bad")).ToHaveTextAsync(["+200%", "+200%"]);
            }

            await HoverAsync(Cards(page).First, place: 0.5, commits: 2, click: true);

            await Expect(page.Locator("h1")).ToHaveTextAsync($"{Hash(2)[..8]} Change number 2");
            await Expect(page.Locator("section"))
                .ToContainTextAsync(new Regex($@"against {Hash(1)[..8]}[^$]*Planted \(a.cs:7\)"));
        });
        Assert.Matches(
            "(?i)#C31|#CC3311",
            File.ReadAllText(Assert.Single(Report.DrawSeries(reports.Store, _ => true)))
        );
    }

    [SkippableFact]
    public async Task A_regression_is_open_until_it_is_undone_or_accepted()
    {
        double[] totals = [100, 200, 260, 200, 300, 290];
        using var reports = new ReportsFolder(totals.Select((total, commit) => RunAt(commit, total)));
        foreach (var commit in Enumerable.Range(1, 5))
        {
            reports.AddNight(Between(commit - 1, commit, totals[commit] / totals[commit - 1]), null, Hash(4));
        }

        reports.Update(5);

        await browser.VisitAsync(reports.Index, async page =>
        {
            await Expect(page.Locator("#open .entry")).ToContainTextAsync([$"Open regression at {Hash(1)[..8]}"]);
            await Expect(page.Locator("#closed .entry"))
                .ToContainTextAsync([
                    $"Accepted at {Hash(4)[..8]}",
                    $"Fixed regression at {Hash(2)[..8]} Change number 2; fixed by {Hash(3)[..8]}",
                ]);
            await Expect(Cards(page).First.Locator(".change.bad")).ToHaveCountAsync(1);
        });
    }

    [Theory]
    [InlineData(0.02, "Open regression")]
    [InlineData(0.08, "Fixed regression")]
    public void A_gain_that_undoes_most_of_a_regression_fixes_it_unless_some_is_surely_left(double spread, string state)
    {
        using var reports = new ReportsFolder([RunAt(0, 100), RunAt(1, 170), RunAt(2, 119)]);
        reports.AddNight(Between(0, 1, 1.7, spread));
        reports.AddNight(Between(1, 2, 0.7, spread));

        var marks = new Commits.Site(reports.Store).Changes.Marks.Where(mark => mark.IsSlower);

        Assert.Equal([state], marks.Select(mark => $"{mark.State} regression").Distinct());
    }

    [SkippableTheory]
    [InlineData(1.35)]
    [InlineData(1)]
    public async Task A_comparison_across_a_step_in_the_runs_settles_it_everywhere(double ratio)
    {
        using var reports = new ReportsFolder(
            Enumerable.Range(0, 11).Select(commit => RunAt(commit, commit < 5 ? 100 : 173))
        );
        reports.Update(5);
        new ComparisonStore(reports.Store).Add(Between(0, 10, ratio));
        Report.Update(reports.Store, []);

        await browser.VisitAsync(reports.Index, async page =>
        {
            await Expect(page.Locator("#open"))
                .ToContainTextAsync(
                    ratio == 1
                        ? "No confirmed regression is open"
                        : $"up to {Hash(10)[..8]}; likeliest is {Hash(5)[..8]}"
                );
            await Expect(page.Locator("#unconfirmed-box")).ToBeHiddenAsync();
        });
        if (ratio > 1)
        {
            Assert.Contains(
                "(+35%), in pairs",
                string.Join(' ', ReportsFolder.TextOf(reports.FileOf("changes.svg", 5)))
            );
        }
    }

    [SkippableFact]
    public async Task A_comparison_alone_has_a_page_that_stands_on_its_own()
    {
        using var reports = new ReportsFolder();
        var same = Between(0, 1, 1);
        var memory = new MetricVerdict(Subject, null, "memory", Verdict.Slower)
        {
            Gated = true,
            Ratio = new(3, 2.9, 3.1),
            Base = 100 << 20,
            Head = 300 << 20,
            Threshold = 0.05,
        };
        var folder = new ComparisonStore(reports.Store).Add(
            same with
            {
                Verdicts = [.. same.Verdicts, memory],
                Machine = Laptop,
            }
        );

        Report.Refresh(reports.Store, all: false);

        await browser.VisitAsync(reports.Index, async page =>
        {
            await page.SetViewportSizeAsync(390, 2000);
            await page.Locator("#comparisons a").ClickAsync();
            await Expect(page.Locator(".verdicts td.bad").First).ToBeInViewportAsync(new() { Ratio = 1 });
            await Expect(page.Locator("h1")).ToHaveTextAsync("Higher: file-scoped: memory 100 → 300 MB (+200%)");
        });
        Assert.Contains("+200%, 100 → 300 MB", ReportsFolder.TextOf(Path.Combine(folder, "comparison.svg")));
        Assert.Matches(
            "total: the time from the change to the end[^$]*measured on Example CPU 9000",
            File.ReadAllText(Path.Combine(folder, "comparison.md"))
        );
    }

    [SkippableFact]
    public async Task A_long_history_is_paged_and_a_new_commit_leaves_the_older_pages_unread()
    {
        var bulk = new string('x', 300_000);
        Run Bulky(int commit) =>
            RunAt(commit, 100) is var run ? run with { Results = [run.Results[0] with { StderrTail = bulk }] } : null;
        using var reports = new ReportsFolder(Enumerable.Range(0, 65).Select(Bulky));
        reports.AddNight(Between(1, 2, 2));
        Report.Update(reports.Store, []);

        // Reading it whole would warn.
        var old = Directory.GetFiles(
            Path.Combine(reports.Store.Root, "runs", Hash(7)),
            "run.json",
            SearchOption.AllDirectories
        )[0];
        File.WriteAllText(old, File.ReadAllText(old).Replace("\"status\"", "\"broken\""));
        reports.Store.Save(Bulky(65));
        reports.Update(65);

        Assert.Empty(reports.Warnings);
        await browser.VisitAsync(reports.Index, async page =>
        {
            await Expect(page.Locator("#open .entry")).ToContainTextAsync($"Open regression at {Hash(2)[..8]}");
            await page.GetByText("Older commits").ClickAsync();
            await Expect(page.Locator("h1")).ToHaveTextAsync($"History up to {Hash(59)[..8]}");
            await page.GetByText("Older commits").ClickAsync();
            await Expect(Cards(page).First.Locator(".change.bad")).ToHaveTextAsync("+100%");
        });
    }
}
