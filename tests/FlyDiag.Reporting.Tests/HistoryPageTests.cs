using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static FlyDiag.Reporting.Tests.Support.MadeUp;
using static Microsoft.Playwright.Assertions;

namespace FlyDiag.Reporting.Tests;

/// <summary>Against <see cref="Examples.History"/>, whose summary lists what is planted in it.</summary>
[Collection(nameof(Browser))]
public sealed class HistoryPageTests(Browser browser, HistoryPageTests.Drawn history)
    : IClassFixture<HistoryPageTests.Drawn>
{
    public sealed class Drawn : IDisposable
    {
        internal ReportsFolder Reports { get; } = new ReportsFolder(Examples.History()).Update(40).Update(79);

        public void Dispose() => Reports.Dispose();
    }

    [SkippableFact]
    public Task A_step_in_unpaired_times_is_listed_as_unconfirmed_and_never_as_slower() =>
        VisitAsync(async page =>
        {
            await Expect(page.Locator("#regressions .finding"))
                .ToContainTextAsync($"Stopped giving results at {Hash(78)[..8]}");
            var entries = page.Locator("#unconfirmed .finding");
            await Expect(entries)
                .ToContainTextAsync([
                    $"Unconfirmed step up at {Hash(40)[..8]} Change number 40",
                    $"Unconfirmed step down at {Hash(20)[..8]}",
                ]);
            await Expect(entries.First)
                .ToContainTextAsync("+30%? First diagnostic of file-scoped on csharp/plain/1000/edit");
            await Expect(entries.First.GetByText("diff"))
                .ToHaveAttributeAsync("href", $"https://example.com/team/repo/compare/{Hash(39)}...{Hash(40)}");
            await Expect(page.Locator("#unconfirmed .alarm, #unconfirmed .bad")).ToHaveCountAsync(0);
        });

    [SkippableFact]
    public async Task The_chained_curve_leads_and_only_pairs_blame_a_commit()
    {
        using var reports = Examples.Nights();
        await browser.VisitAsync(reports.Index, async page =>
        {
            var finding = page.Locator("#regressions .finding");
            await Expect(finding).ToContainTextAsync($"Slower at {Hash(99)[..8]} {Examples.Hostile}");
            await Expect(page.Locator("#unconfirmed-box")).ToBeHiddenAsync();
            await Expect(Rows(page)).ToHaveCountAsync(1);
            await Expect(Rows(page)).ToContainTextAsync($"Total time: 1.30× that of {Hash(0)[..8]}");
            await page.GetByText("Milliseconds").ClickAsync();
            await Expect(Rows(page).Last).ToContainTextAsync(new Regex(@"Total time: 15\d ms"));

            await finding.GetByText("comparison").ClickAsync();
            await Expect(page.Locator("tr").Last).ToContainTextAsync("+30%");
            await Expect(page.Locator(".alarm")).ToContainTextAsync(Examples.Hostile);
        });
    }

    [SkippableFact]
    public Task Failures_are_marked_and_break_the_line() =>
        VisitAsync(async page =>
        {
            var chart = Rows(page).First.Locator("svg").First;
            await Expect(chart.Locator(".failure")).ToHaveCountAsync(3);
            await Expect(chart.Locator(".line")).ToHaveCountAsync(2);
            await Expect(chart.Locator(".band")).ToHaveCountAsync(2);
            await HoverAsync(chart, commit: 10);
            await Expect(page.Locator("#tooltip")).ToContainTextAsync("timeout: the server exited");
        });

    [SkippableFact]
    public Task Hover_names_the_commit_in_ancestry_order_and_a_click_opens_its_page() =>
        VisitAsync(async page =>
        {
            var chart = Rows(page).Filter(new() { HasText = "+30%?" }).Locator("svg").First;
            await Expect(chart.Locator(".change.unconfirmed")).ToHaveTextAsync("+30%?");
            await HoverAsync(chart, commit: 3);
            await Expect(page.Locator("#tooltip"))
                .ToContainTextAsync(new Regex(@"Change number 3\n.*\n[23]\.\d\d ms \("));
            await HoverAsync(chart, commit: 40);
            await page.Mouse.DownAsync();
            await page.Mouse.UpAsync();
            await Expect(page.Locator("h1")).ToHaveTextAsync("Change number 40");
        });

    [SkippableFact]
    public Task The_arrow_keys_step_through_commits() =>
        VisitAsync(async page =>
        {
            await Rows(page).Nth(1).Locator("a:has(svg)").First.PressAsync("ArrowLeft");
            await Expect(page.Locator("#tooltip")).ToContainTextAsync("Change number 78");
        });

    [SkippableFact]
    public Task Machines_and_fingerprints_have_charts_of_their_own() =>
        VisitAsync(async page =>
        {
            await Expect(Rows(page).Filter(new() { HasText = "file-scoped on csharp/plain/1000/open" }))
                .ToContainTextAsync([
                    new Regex("· input and settings 222222222222.*; 20 commits"),
                    new Regex("earlier input and settings 111111111111.*; 60 commits"),
                ]);
            var other = Rows(page).Filter(new() { HasText = "Example Xeon" }).Locator("svg").First;
            await Expect(other.Locator(".point")).ToHaveCountAsync(5);
            await Expect(other.Locator(".point.dirty")).ToHaveCountAsync(1);
        });

    [SkippableFact]
    public Task Filters_narrow_series_and_findings_and_survive_a_reload() =>
        VisitAsync(async page =>
        {
            await Expect(Rows(page)).ToHaveCountAsync(6);
            await page.GetByLabel("Case", new() { Exact = true }).FillAsync("plain/*/EDIT");
            await Expect(Rows(page)).ToHaveCountAsync(3);
            await Expect(page.Locator("#regressions .finding")).ToHaveCountAsync(0);
            await Expect(page.Locator("#unconfirmed .finding")).ToHaveCountAsync(2);
            await page.GetByLabel("Changed or failed only").CheckAsync();
            await Expect(Rows(page)).ToHaveCountAsync(2);
            await page.GetByLabel("Commits", new() { Exact = true }).SelectOptionAsync("50");
            await Expect(Rows(page).Locator("svg").First.Locator(".point")).ToHaveCountAsync(50);
            await page.ReloadAsync();
            await Expect(Rows(page)).ToHaveCountAsync(1);
            await page.GetByLabel("Subject", new() { Exact = true }).SelectOptionAsync("per-element");
            await Expect(page.GetByText("No series matches")).ToBeVisibleAsync();
        });

    [SkippableFact]
    public async Task A_long_history_draws_a_series_when_it_scrolls_into_view()
    {
        var results = Enumerable
            .Range(0, 300)
            .Select(number => Result("a", $"case {number}", 1, 2) with { Samples = [] });
        using var reports = new ReportsFolder(Run(results));
        Report.Update(reports.Store, []);

        await browser.VisitAsync(reports.Index, async page =>
        {
            await Expect(Rows(page).First.Locator("svg")).ToHaveCountAsync(2);
            await Expect(Rows(page).Last.Locator("svg")).ToHaveCountAsync(0);
            await Rows(page).Last.ScrollIntoViewIfNeededAsync();
            await Expect(Rows(page).Last.Locator("svg")).ToHaveCountAsync(2);
        });
    }

    [SkippableFact]
    public async Task Each_run_outside_git_is_a_point()
    {
        using var reports = new ReportsFolder(
            Enumerable.Range(0, 3).Select(minute => Run([Result("a", "case", 1, 2)], CommitInfo.None, minute))
        );
        Report.Refresh(reports.Store, all: false);

        await browser.VisitAsync(reports.Index, page =>
            Expect(page.Locator(".chart").First.Locator(".point")).ToHaveCountAsync(3)
        );
    }

    [SkippableFact]
    public async Task A_point_keeps_its_commit_and_interval_across_a_gap()
    {
        var timed = Result("a", "case", 1, 1) with { FirstMs = null, TotalMs = new(0.02, 0.015, 0.04) };
        using var reports = new ReportsFolder(
            Enumerable
                .Range(0, 5)
                .Select(number => Run([number is 1 or 3 ? timed : timed with { Case = "other" }], Commit(number)))
        );
        Report.Update(reports.Store, []);

        await browser.VisitAsync(reports.Index, async page =>
        {
            await Rows(page).First.Locator("a:has(svg)").FocusAsync();
            await Expect(page.Locator("#tooltip"))
                .ToContainTextAsync("Change number 3 2025-01-04 00:00 UTC 20.0 µs (15.0 µs to 40.0 µs)");
        });
    }

    private static ILocator Rows(IPage page) => page.Locator(".row:visible");

    private static async Task HoverAsync(ILocator chart, int commit)
    {
        // The frame of series-chart.js.
        const float Width = 510,
            Left = 58,
            Right = 500;
        var box = await chart.BoundingBoxAsync();
        await chart.HoverAsync(
            new()
            {
                Position = new()
                {
                    X = (Left + ((commit + 0.5f) / 80 * (Right - Left))) / Width * box.Width,
                    Y = box.Height / 2,
                },
            }
        );
    }

    private Task VisitAsync(Func<IPage, Task> check) => browser.VisitAsync(history.Reports.Index, check);
}
