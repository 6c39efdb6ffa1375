using Microsoft.Playwright;

namespace FlyDiag.Reporting.Tests;

/// <summary>
/// Draws every example and opens it in Chromium. With FLYDIAG_GALLERY set to a folder, the charts and screenshots are
/// kept there to look at.
/// </summary>
[Collection(nameof(Browser))]
public sealed class GalleryTests(Browser browser)
{
    private const string OverlapsAndOverflows = """
        () => {
          const page = document.documentElement.getBoundingClientRect();
          const texts = [...document.querySelectorAll("text")].map(text => ({ words: text.textContent, box: text.getBoundingClientRect() }));
          const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
          return texts.filter(({ box }, index) => box.left < 0 || box.right > page.right || box.bottom > page.bottom
            || texts.slice(0, index).some(other => overlap(box, other.box))).map(text => text.words);
        }
        """;

    public static TheoryData<string> Names => [.. Examples.All.Keys];

    [SkippableTheory]
    [MemberData(nameof(Names))]
    public async Task Pages_open_from_disk_with_every_link_alive_and_no_label_over_another(string name)
    {
        using var reports = new ReportsFolder(Examples.All[name]());
        var newest = reports.Store.Commits().Count - 1;
        reports.Update(newest);
        var gallery = GalleryFolder(name);

        await browser.VisitAsync(reports.Index, async page =>
        {
            await Assertions
                .Expect(page.Locator(newest == 0 ? "#newest table" : ".chart svg").First)
                .ToBeVisibleAsync();
            await CheckAsync(page, gallery, "history");
            await page.GotoAsync(Chromium.AddressOf(reports.Page(newest)));
            Assert.Equal(
                reports.Charts(newest).Length,
                await page.EvaluateAsync<int>("[...document.images].filter(image => image.naturalWidth > 0).length")
            );
            await CheckAsync(page, gallery, "commit");
            foreach (var chart in reports.Charts(newest))
            {
                if (gallery is not null)
                {
                    File.Copy(
                        reports.FileOf($"{chart}.png", newest),
                        Path.Combine(gallery, $"{chart}.png"),
                        overwrite: true
                    );
                }

                await page.GotoAsync(Chromium.AddressOf(reports.FileOf($"{chart}.svg", newest)));
                Assert.Empty(
                    (await page.EvaluateAsync<string[]>(OverlapsAndOverflows)).Select(words => $"{chart}: {words}")
                );
            }
        });
        Assert.Empty(reports.Warnings);
    }

    [SkippableFact]
    public async Task The_history_of_pairs_and_its_comparison_open_with_every_link_alive()
    {
        using var reports = Examples.Nights();
        var gallery = GalleryFolder("nights");

        await browser.VisitAsync(reports.Index, async page =>
        {
            await CheckAsync(page, gallery, "history");
            await page.Locator("#open").GetByText("See the comparison").ClickAsync();
            // WaitForURLAsync misses a load that ends between its first look and its subscribing.
            await page.WaitForFunctionAsync(
                "() => /confirmed.[^/]+.index.html$/.test(location.href) && document.readyState === 'complete'"
            );
            await CheckAsync(page, gallery, "confirmed");
        });
    }

    [SkippableFact]
    public async Task The_comparison_has_no_label_over_another()
    {
        using var scratch = new ScratchFolder();
        var folder = GalleryFolder("comparison") ?? scratch.Root;
        ComparisonReport.Write(Examples.Comparison, folder);

        await browser.VisitAsync(Path.Combine(folder, "comparison.svg"), async page =>
            Assert.Empty(await page.EvaluateAsync<string[]>(OverlapsAndOverflows))
        );
    }

    private static string GalleryFolder(string name) =>
        Environment.GetEnvironmentVariable("FLYDIAG_GALLERY") is { Length: > 0 } folder
            ? Directory.CreateDirectory(Path.Combine(folder, name)).FullName
            : null;

    private static async Task CheckAsync(IPage page, string gallery, string name)
    {
        if (gallery is not null)
        {
            await page.ScreenshotAsync(new() { Path = Path.Combine(gallery, $"{name}-page.png"), FullPage = true });
        }

        var links = (await page.EvaluateAsync<string[]>("[...document.links].map(link => link.href)"))
            .Select(link => new Uri(link))
            .ToList();
        Assert.NotEmpty(links);
        Assert.All(links, link =>
            Assert.True(link.IsFile ? File.Exists(link.LocalPath) : link.Host == "example.com", link.ToString())
        );
        Assert.True(
            await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
            "the page scrolls sideways"
        );
    }
}
