using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace FlyDiag.Reporting.Tests.Support;

/// <summary>One Chromium for a class of tests.</summary>
public sealed class Browser : IAsyncLifetime
{
    /// <summary>
    /// Only a failing test waits this long. Playwright's own five seconds are too few on a busy machine.
    /// </summary>
    private const float PatienceMs = 90_000;

    private IPlaywright playwright;
    private IBrowser browser;

    /// <summary>
    /// Opens a file and runs the checks; then fails on any script error, dialog, missing file or request for the
    /// network.
    /// </summary>
    public async Task VisitAsync(string path, Func<IPage, Task> check)
    {
        Skip.If(Chromium.Executable is null && Environment.GetEnvironmentVariable("CI") != "true", Chromium.Missing);
        playwright ??= await Playwright.CreateAsync();
        browser ??= await Chromium.LaunchAsync(playwright);
        await using var context = await browser.NewContextAsync(
            new()
            {
                Offline = true,
                ViewportSize = new() { Width = 1200, Height = 900 },
            }
        );
        context.SetDefaultTimeout(PatienceMs);
        Assertions.SetDefaultExpectTimeout(PatienceMs);
        var page = await context.NewPageAsync();
        ConcurrentQueue<string> problems = [];
        page.PageError += (_, error) => problems.Enqueue(error);
        page.RequestFailed += (_, request) => problems.Enqueue($"failed to load {request.Url}");
        page.Dialog += (sender, dialog) =>
        {
            problems.Enqueue($"dialog {dialog.Message}");
            _ = dialog.DismissAsync();
        };
        page.Console += (_, message) => Note(message.Type == "error", message.Text);
        page.Request += (_, request) =>
            Note(!request.Url.StartsWith("file:", StringComparison.Ordinal), $"requested {request.Url}");
        void Note(bool isProblem, string text)
        {
            if (isProblem)
            {
                problems.Enqueue(text);
            }
        }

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
}
