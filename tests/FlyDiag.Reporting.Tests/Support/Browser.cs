using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace FlyDiag.Reporting.Tests.Support;

[CollectionDefinition(nameof(Browser))]
public sealed class SharedBrowser : ICollectionFixture<Browser>;

/// <summary>One Chromium, with one tab, for all tests: each further window costs seconds.</summary>
public sealed class Browser : IAsyncLifetime
{
    /// <summary>
    /// Only a failing test waits this long. Playwright's own five seconds are too few on a busy machine.
    /// </summary>
    private const float PatienceMs = 90_000;

    private readonly ConcurrentQueue<string> problems = [];
    private IPlaywright playwright;
    private IBrowser browser;
    private IPage page;

    /// <summary>
    /// Opens a file and runs the checks; then fails on any script error, dialog, missing file or request for the
    /// network.
    /// </summary>
    public async Task VisitAsync(string path, Func<IPage, Task> check)
    {
        Skip.If(Chromium.Executable is null && Environment.GetEnvironmentVariable("CI") != "true", Chromium.Missing);
        page ??= await StartAsync();
        await page.GotoAsync("about:blank");
        await page.SetViewportSizeAsync(1200, 900);
        await page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Light });
        problems.Clear();

        await page.GotoAsync(Chromium.AddressOf(path));
        Assert.Empty(problems);
        await check(page);
        Assert.Empty(problems);
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await (browser?.CloseAsync() ?? Task.CompletedTask);
        playwright?.Dispose();
    }

    private async Task<IPage> StartAsync()
    {
        playwright = await Playwright.CreateAsync();
        browser = await Chromium.LaunchAsync(playwright);
        var tab = await browser.NewPageAsync(new() { Offline = true });
        tab.SetDefaultTimeout(PatienceMs);
        Assertions.SetDefaultExpectTimeout(PatienceMs);
        tab.PageError += (_, error) => problems.Enqueue(error);
        tab.RequestFailed += (_, request) => problems.Enqueue($"failed to load {request.Url}");
        tab.Dialog += (sender, dialog) =>
        {
            problems.Enqueue($"dialog {dialog.Message}");
            _ = dialog.DismissAsync();
        };
        tab.Console += (_, message) => Note(message.Type == "error", message.Text);
        tab.Request += (_, request) =>
            Note(!request.Url.StartsWith("file:", StringComparison.Ordinal), $"requested {request.Url}");
        return tab;
    }

    private void Note(bool isProblem, string text)
    {
        if (isProblem)
        {
            problems.Enqueue(text);
        }
    }
}
