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
    private const string Edit = "csharp/plain/1000/edit";

    public sealed class Drawn : IDisposable
    {
        internal ReportsFolder Reports { get; } = new ReportsFolder(Examples.History()).Update(40).Update(79);

        public void Dispose() => Reports.Dispose();
    }

    [SkippableFact]
    public Task A_step_in_unpaired_times_is_listed_as_unconfirmed_and_never_as_slower() =>
        VisitAsync(async page =>
        {
            await Expect(page.Locator("#open .change"))
                .ToContainTextAsync($"Stopped giving results between {Hash(77)[..8]} and {Hash(78)[..8]}");
            var entries = page.Locator("#unconfirmed .change");
            await Expect(entries)
                .ToContainTextAsync([
                    $"Unconfirmed step up between {Hash(39)[..8]} and {Hash(40)[..8]}. First seen at {Hash(40)[..8]} Change number 40",
                    $"Unconfirmed step down between {Hash(19)[..8]} and {Hash(20)[..8]}",
                ]);
            await Expect(entries.First).ToContainTextAsync($"+30%? First diagnostic of file-scoped on {Edit}");
            await Expect(entries.First.GetByText("diff"))
                .ToHaveAttributeAsync("href", $"https://example.com/team/repo/compare/{Hash(39)}...{Hash(40)}");
            await Expect(page.Locator("#unconfirmed .alarm, #unconfirmed .bad")).ToHaveCountAsync(0);
        });

    [SkippableFact]
    public async Task With_one_commit_the_page_opens_with_its_answer_and_its_chart_against_size()
    {
        using var reports = new ReportsFolder(Examples.All["quick"]()).Update();

        await browser.VisitAsync(reports.Index, async page =>
        {
            await Expect(page.Locator("h1"))
                .ToContainTextAsync(new Regex(@"file-scoped is \d+× sooner than per-element"));
            await Expect(page.Locator("#answer img")).ToBeInViewportAsync();
            Assert.Contains("lines (log scale)", ReportsFolder.TextOf(Path.Combine(reports.Store.Root, "newest.svg")));
            await Expect(page.Locator("#newest tr").Nth(1)).ToContainTextAsync("per-elementfile-scoped");
            await Expect(page.Locator(".card, form")).ToHaveCountAsync(0);
        });
    }

    [SkippableFact]
    public Task A_case_has_its_subjects_in_one_chart_where_failures_break_the_line() =>
        VisitAsync(async page =>
        {
            var card = Cards(page).First;
            await Expect(card)
                .ToContainTextAsync(
                    new Regex(@"1000/open.*per-element timeout.*file-scoped.*input or settings changed")
                );
            await Expect(card.Locator(".failure")).ToHaveCountAsync(3);
            await Expect(card.Locator(".line")).ToHaveCountAsync(4);

            await HoverAsync(card, place: 10);

            await Expect(page.Locator("#tooltip")).ToContainTextAsync("per-element: timeout: the server exited");
        });

    [SkippableFact]
    public Task The_pointer_and_the_keys_name_commits_in_ancestry_order_and_a_click_opens_one() =>
        VisitAsync(async page =>
        {
            var card = Cards(page).Filter(new() { HasText = "+30%?" });
            await HoverAsync(card, place: 3);
            await Expect(page.Locator("#tooltip"))
                .ToContainTextAsync(new Regex(@"Change number 3\n[^$]*file-scoped: [23]\.\d\d ms \("));
            await card.Locator(".chart").PressAsync("ArrowRight");
            await Expect(page.Locator("#tooltip")).ToContainTextAsync("Change number 4");

            await HoverAsync(card, place: 40, click: true);

            await Expect(page.Locator("h1")).ToHaveTextAsync("Change number 40");
        });

    [SkippableFact]
    public Task Another_machine_has_a_chart_of_its_own() =>
        VisitAsync(async page =>
        {
            var other = Cards(page).Filter(new() { HasText = "Example Xeon" });
            await Expect(other.Locator(".point")).ToHaveCountAsync(5);
            await Expect(other.Locator(".point.dirty")).ToHaveCountAsync(1);
        });

    [SkippableFact]
    public Task The_whole_view_is_in_the_address() =>
        VisitAsync(async page =>
        {
            await Expect(Cards(page)).ToHaveCountAsync(3);
            await page.GetByLabel("Metric", new() { Exact = true }).SelectOptionAsync("memory");
            await page.GetByLabel("Subject", new() { Exact = true }).SelectOptionAsync("per-element");
            await page.ReloadAsync();
            await Expect(Cards(page).Locator("p")).ToHaveTextAsync(["per-element timeout", "per-element 150 MB"]);

            await page.GoBackAsync();
            await Expect(Cards(page)).ToHaveCountAsync(3);
            await page.GoBackAsync();
            await Expect(page.GetByLabel("Metric", new() { Exact = true })).ToHaveValueAsync("first");

            await page.EvaluateAsync("location.hash = 'case=*/OPEN&last=50'");
            await Expect(Cards(page).Locator("h3"))
                .ToContainTextAsync(["First diagnostic", "Total time", "Start-up time", "Peak memory", "CPU time"]);
            await Expect(page.Locator("#cases option")).ToHaveCountAsync(2);

            await page.EvaluateAsync("location.hash = 'case=shut'");
            await Expect(page.GetByText("Nothing matches")).ToBeVisibleAsync();
        });

    [SkippableFact]
    public Task Part_of_a_name_matches_and_back_returns_to_the_view_before_the_typing() =>
        VisitAsync(async page =>
        {
            await page.GetByLabel("Case", new() { Exact = true }).PressSequentiallyAsync("edit");
            await Expect(Cards(page).First.Locator("h3")).ToContainTextAsync("First diagnostic");
            await Expect(page.GetByText("Nothing matches")).ToBeHiddenAsync();

            // A bookmark names its metric, so that a later night cannot change what it shows.
            await Expect(page).ToHaveURLAsync(new Regex("metric=first&scale=values&case=edit"));
            await page.GoBackAsync();
            await Expect(page.GetByLabel("Case", new() { Exact = true })).ToHaveValueAsync("");
            await Expect(Cards(page)).ToHaveCountAsync(3);
        });

    [SkippableFact]
    public async Task The_newest_table_has_every_subject_and_says_when_its_figures_are_uncommitted()
    {
        var results = Enumerable.Range(1, 5).Select(number => Result($"s{number}", "case", 1, 2)).ToList();
        using var reports = new ReportsFolder(
            Run(results),
            Run(results, Commit() with { Dirty = true }, minute: 1)
        ).Update();

        await browser.VisitAsync(reports.Index, async page =>
        {
            await Expect(page.Locator("#newest .caution")).ToContainTextAsync("from uncommitted changes");
            await Expect(page.Locator("#newest tr").Nth(1)).ToContainTextAsync("s1s2s3s4s5");
        });
    }

    [SkippableFact]
    public async Task A_commit_that_was_timed_and_then_counted_shows_both()
    {
        var timed = Result("a", "case", 1, 2);
        var counted = timed with
        {
            Untimed = true,
            Counter = "v8",
            Samples = [],
            SampleCount = 0,
            FirstMs = null,
            TotalMs = null,
            Metrics = new Dictionary<string, Estimate> { ["work"] = new(3e6, 3e6, 3e6) },
        };
        using var reports = new ReportsFolder(Run([timed]), Run([counted], minute: 1)).Update();

        await browser.VisitAsync(reports.Page(), page =>
            Expect(page.Locator("table").First).ToContainTextAsync(new Regex(@"2\.00 ms.*3\.000 million"))
        );
    }

    [SkippableFact]
    public Task On_a_phone_labels_keep_their_size_and_a_dark_system_gets_a_dark_page() =>
        VisitAsync(async page =>
        {
            await page.SetViewportSizeAsync(390, 800);
            await page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
            foreach (var path in new[] { history.Reports.Index, history.Reports.Page(79) })
            {
                await page.GotoAsync(Chromium.AddressOf(path));
                Assert.InRange(
                    await page.EvaluateAsync<double>(
                        """
                        Math.min(...[...document.querySelectorAll('.chart text')].map(text => text.getBoundingClientRect().height),
                          ...[...document.images].map(image => 13 * image.clientWidth / image.getAttribute('width')))
                        """
                    ),
                    10,
                    20
                );
                Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
                await Expect(page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(20, 20, 20)");
            }
        });

    [SkippableFact]
    public async Task Among_many_cases_a_chart_is_drawn_when_it_scrolls_into_view()
    {
        var results = Enumerable
            .Range(0, 120)
            .Select(number => Result("a", $"case {number}", 1, 2) with { Samples = [] })
            .ToList();
        using var reports = new ReportsFolder(Run(results), Run(results, Commit(1)));
        Report.Update(reports.Store, []);

        await browser.VisitAsync(reports.Index, async page =>
        {
            await Expect(Cards(page).First.Locator("svg")).ToHaveCountAsync(1);
            await Expect(Cards(page).Last.Locator("svg")).ToHaveCountAsync(0);
            await Cards(page).Last.ScrollIntoViewIfNeededAsync();
            await Expect(Cards(page).Last.Locator("svg")).ToHaveCountAsync(1);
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
            Expect(Cards(page).First.Locator(".point")).ToHaveCountAsync(3)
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
            await Cards(page).First.Locator(".chart").FocusAsync();
            await Expect(page.Locator("#tooltip"))
                .ToContainTextAsync("Change number 3 2025-01-04 00:00 UTC a: 20.0 µs (15.0 µs to 40.0 µs)");
        });
    }

    internal static ILocator Cards(IPage page) => page.Locator("#cards .card");

    /// <param name="place">Among the commits.</param>
    internal static async Task HoverAsync(ILocator card, double place, int commits = 80, bool click = false)
    {
        // The margins of series-chart.js.
        const int Left = 62,
            Right = 8;
        var chart = card.Locator("svg");
        var width = (await chart.BoundingBoxAsync()).Width - Left - Right;
        var position = new Position { X = (float)(Left + ((place + 0.5) / commits * width)), Y = 80 };
        await (
            click ? chart.ClickAsync(new() { Position = position }) : chart.HoverAsync(new() { Position = position })
        );
    }

    private Task VisitAsync(Func<IPage, Task> check) => browser.VisitAsync(history.Reports.Index, check);
}
