using System.Text.Json;
using System.Text.RegularExpressions;
using FlyDiag.Reporting.Profiles;
using FlyDiag.Results;
using FlyDiag.Results.Causes;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Storage;
using Microsoft.Playwright;
using static FlyDiag.Reporting.Tests.Support.MadeUp;
using static Microsoft.Playwright.Assertions;

namespace FlyDiag.Reporting.Tests;

/// <summary>What the pages and pictures say of a change between commits.</summary>
[Collection(nameof(Browser))]
public sealed class ChangeTests(Browser browser)
{
    private const string Case = "a.py/edit";

    [SkippableFact]
    public async Task The_guilty_commits_page_says_so_and_an_unpaired_difference_is_unconfirmed()
    {
        using var reports = new ReportsFolder(
            Enumerable.Range(0, 3).Select(number => Run([Result("a", Case, 1, 10 << number)], Commit(number)))
        );
        var slower = Compared(Case, Metric.Total, Verdict.Slower, 2) with { Subject = "a" };
        Ruling[] rulings = [new(Laptop.Fingerprint, "a", Case, "f", Hash(0), Hash(1), slower)];
        reports.Scratch.Write("reports/rulings/night.json", JsonSerializer.Serialize(rulings, ResultJson.Options));
        Report.Refresh(reports.Store, all: false);

        await browser.VisitAsync(reports.Page(1), async page =>
        {
            await Expect(page.Locator("header .alarm"))
                .ToContainTextAsync(
                    new Regex(
                        $"Slower since {Hash(1)[..8]}.*\\+100% Total time of a on a.py/edit",
                        RegexOptions.Singleline
                    )
                );
            await page.Locator("a[rel=next]").ClickAsync();
            await Expect(page.Locator("header img"))
                .ToHaveAttributeAsync("alt", new Regex("unconfirmed: total time of a on a.py/edit went from"));
            await Expect(page.Locator("header .alarm")).ToHaveCountAsync(0);
            await Expect(page.Locator("a[rel=prev]")).ToHaveAttributeAsync("href", $"../{Hash(1)}/index.html");
        });
    }

    [Fact]
    public void A_page_learns_of_its_next_commit_without_losing_its_charts()
    {
        using var reports = new ReportsFolder(Run([Result("a", Case, 1, 2)], Commit(0))).Update(0);
        var drawn = File.GetLastWriteTimeUtc(reports.FileOf("times.svg"));

        reports.Store.Save(Run([Failed("a", Case, CaseStatus.Timeout)], Commit(1)));
        reports.Update(1);

        Assert.Single(
            Regex.Matches(File.ReadAllText(reports.Page(0)), $"<header>.*?{Hash(1)}", RegexOptions.Singleline)
        );
        Assert.Equal(drawn, File.GetLastWriteTimeUtc(reports.FileOf("times.svg")));
        Assert.Contains("<li>a on a.py/edit: timeout</li>", File.ReadAllText(reports.Page(1)));
        Assert.DoesNotContain(reports.Charts(0), chart => chart.EndsWith("by-size", StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task The_history_shows_versions_times_failures_and_comparisons_and_cuts_a_long_whisker_off()
    {
        using var reports = new ReportsFolder(Examples.All["releases"]());
        ComparisonReport.Write(
            Examples.Comparison,
            new ComparisonStore(reports.Store).Add(ComparisonFormat.Read(Examples.Comparison))
        );
        reports.Scratch.Write("reports/comparisons/a-b/c/comparison.json", "{\"results\": [null]}");
        reports.Update(6);

        await browser.VisitAsync(reports.Index, async page =>
        {
            var labels = await page.Locator("#cards .chart svg").Nth(1).Locator("text").AllTextContentsAsync();
            Assert.Superset(new HashSet<string> { "1.1.324", "unbuilt", "600 ms" }, labels.ToHashSet());
            Assert.DoesNotContain(labels, label => label.Contains(",000 ms", StringComparison.Ordinal));
            await Expect(page.Locator("#unconfirmed li").Last).ToContainTextAsync(new Regex(@"[0-9]{3} → [0-9]{3} ms"));
            await Expect(page.Locator("#comparisons tr")).ToHaveCountAsync(1);
        });
        Assert.Contains("the comparison is not listed", Assert.Single(reports.Warnings));
    }

    [Fact]
    public void A_series_is_written_as_a_picture_with_its_versions()
    {
        using var reports = new ReportsFolder(Examples.All["releases"]());

        var picture = Assert.Single(Report.DrawSeries(reports.Store, name => name == "table.py/edit"));

        Assert.True(File.Exists(Path.ChangeExtension(picture, "png")));
        Assert.Contains("1.1.324", ReportsFolder.TextOf(picture));
        Assert.Matches(
            @"Total time of pyright on table.py/edit: \d+ ms at 1.1.320, \d+ ms at 1.1.326",
            ReportsFolder.TextOf(picture)[0]
        );
    }

    [SkippableFact]
    public async Task A_flame_graph_keeps_names_as_text_marks_own_code_and_widens_a_listed_function()
    {
        using var scratch = new ScratchFolder();
        var main = new CodeFunction("main", CodeOrigin.Own);
        var parsing = new CallStack([main, new("parse", CodeOrigin.Library)], 30);
        var graph = FlameGraph.Of(
            new([parsing]),
            new([parsing, new([main, new(Examples.Hostile, CodeOrigin.Own)], 10)])
        );
        var path = scratch.Write(
            "index.html",
            FlamePage.Render(
                new CaseId("a", Case),
                Commit(0),
                Commit(1),
                [new FunctionChange(Examples.Hostile, 0, 10)],
                graph
            )
        );

        await browser.VisitAsync(path, async page =>
        {
            Assert.Equal(0.25, await ShareAsync(page), 2);
            await page.Locator("[data-function]").ClickAsync();
            Assert.Equal(1, await ShareAsync(page), 2);
            await Expect(page.Locator(".own")).ToHaveTextAsync(["main", Examples.Hostile]);
            await Expect(page.Locator(".listed")).ToHaveTextAsync(Examples.Hostile);
        });

        static Task<double> ShareAsync(IPage page) =>
            page.Locator(".listed").EvaluateAsync<double>("frame => frame.offsetWidth / frame.parentNode.offsetWidth");
    }
}
