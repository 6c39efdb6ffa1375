using System.Xml.Linq;
using Microsoft.Playwright;
using static FlyDiag.Reporting.Tests.Support.MadeUp;
using static Microsoft.Playwright.Assertions;

namespace FlyDiag.Reporting.Tests;

[Collection(nameof(Browser))]
public sealed class CommitPageTests(Browser browser)
{
    private const string Case = "csharp/plain/1000/edit";

    [SkippableFact]
    public async Task Tables_give_times_ratios_costs_counters_and_analyzers()
    {
        var streamed = Result("file-scoped", Case, 4, 100);
        streamed = streamed with
        {
            Attribution = streamed.Attribution with
            {
                AnalyzersMs = new Dictionary<string, double> { ["Quick"] = 1, ["Slow"] = 20 },
            },
        };
        using var reports = new ReportsFolder(Run([Result("per-element", Case, 80, 100), streamed])).Update();

        await browser.VisitAsync(reports.Page(), async page =>
        {
            await Expect(LastRow(page, "Results"))
                .ToHaveTextAsync([
                    Case,
                    "file-scoped reference: per-element",
                    "ok",
                    "4.00 ms",
                    "0.0500",
                    "100 ms",
                    "1.00",
                    "150 MB",
                    "110 ms",
                    "12",
                ]);
            await Expect(LastRow(page, "Subjects"))
                .ToHaveTextAsync([
                    "file-scoped",
                    "csharp",
                    "example 1.0",
                    "push",
                    "incremental",
                    "1,400 ms 1,300–1,500",
                    "250 MB",
                ]);
            await Expect(LastRow(page, "Phases"))
                .ToHaveTextAsync([Case, "file-scoped", "5.00", "80.0", "4.00", "10.0", "1.00"]);
            await Expect(LastRow(page, "Counters")).ToContainTextAsync(["5.00 MB", "12,345", "1.25", "98,765"]);
            await Expect(LastRow(page, "Time per analyzer")).ToHaveTextAsync([Case, "file-scoped", "Quick", "1.00"]);
        });
    }

    [SkippableFact]
    public async Task A_failure_shows_its_status_and_stderr_and_no_time_and_doubts_are_said()
    {
        var run = Run(
            [Result("a", Case, 1, 2) with { Unsettled = true }, Failed("b", Case, CaseStatus.Timeout)],
            Commit() with
            {
                Dirty = true,
            }
        ) with
        {
            Partial = true,
        };
        using var reports = new ReportsFolder(run).Update();

        await browser.VisitAsync(reports.Page(), async page =>
        {
            await Expect(page.Locator(".caution"))
                .ToContainTextAsync(["Dirty", "Partial", "Failed: 1 of 2", "Unsettled: 1 result"]);
            await Expect(page.Locator(".failure")).ToContainTextAsync($"timeout b on {Case}");
            await Expect(page.Locator(".failure pre")).ToContainTextAsync("at Server.Main()");
            await Expect(LastRow(page, "Results"))
                .ToHaveTextAsync([Case, "b reference: a", "timeout", "", "", "", "", ""]);
        });
        Assert.Matches(
            "Partial.*Failed.*Unsettled.*uncommitted",
            string.Join(' ', ReportsFolder.TextOf(reports.FileOf("times.svg")))
        );
    }

    [SkippableFact]
    public async Task Text_stays_text_in_pages_charts_and_file_names()
    {
        using var reports = new ReportsFolder(Examples.All["hostile"]()).Update(1);

        await browser.VisitAsync(reports.Index, async page =>
        {
            await Expect(page.Locator("#open")).ToContainTextAsync(Examples.Hostile);
            await page.Locator(".chart svg").First.HoverAsync();
            await Expect(page.Locator("#tooltip")).ToContainTextAsync(Examples.Hostile);
            await Expect(page.Locator("img, [href^=javascript]")).ToHaveCountAsync(0);
            await page.GotoAsync(Chromium.AddressOf(reports.Page(1)));
            await Expect(page.Locator("h1")).ToHaveTextAsync(Examples.Hostile);
            await Expect(page.Locator("pre").First).ToHaveTextAsync(Examples.Hostile);
            await Expect(page.Locator("script, [onerror], [href^=javascript]")).ToHaveCountAsync(0);
        });

        var elements = reports
            .Charts(1)
            .SelectMany(chart => XElement.Load(reports.FileOf($"{chart}.svg", 1)).Descendants())
            .ToList();
        Assert.Contains(elements, element => element.Name.LocalName == "text" && element.Value.Contains("<img src=x"));
        Assert.DoesNotContain(elements, element => element.Name.LocalName is "img" or "script");
        Assert.All(reports.Charts(1), chart => Assert.Matches("^[a-z0-9-]+$", chart));
        Assert.Equal([reports.Store.Root], Directory.GetFileSystemEntries(reports.Scratch.Root));
    }

    private static ILocator LastRow(IPage page, string caption) =>
        page.Locator($"details:has(summary:has-text('{caption}')) tr:last-child td");
}
