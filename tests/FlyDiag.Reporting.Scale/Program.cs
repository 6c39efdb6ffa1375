// What `flydiag report`, a night and the front page cost on a long, made-up history. See docs/reports.md.
using System.Diagnostics;
using FlyDiag.Reporting.Scale;
using FlyDiag.Reporting.Tests.Support;
using FlyDiag.Testing;
using Microsoft.Playwright;

if (args is not [var folder, var count, .. var other] || !int.TryParse(count, out var commits) || Path.Exists(folder))
{
    Console.Error.WriteLine("usage: FlyDiag.Reporting.Scale NEW_FOLDER COMMITS [ANOTHER_FLYDIAG_DLL]");
    return 2;
}

string[] night = ["nightly", "--filter", "*/edit", "--launches", "2", "--rounds", "4", "--threshold", "90"];
var history = new LongHistory(folder);
await history.CreateAsync(commits);
await MeasureAsync($"report over {commits} commits", "report");
history.Store(await history.CommitAsync(1));
await MeasureAsync("report after one more", "report");
await OpenAsync(Path.GetFullPath("reports/index.html", Path.GetFullPath(folder)));
await history.CommitAsync(1);
await MeasureAsync("a first night", night);
await history.CommitAsync(1);
await MeasureAsync("the next night", night);
return 0;

async Task MeasureAsync(string name, params string[] arguments)
{
    var clock = Stopwatch.StartNew();
    using var process = Process.Start(
        new ProcessStartInfo("dotnet", [other.FirstOrDefault() ?? ScratchFolder.FlydiagAssembly, .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
        }
    );
    _ = process.StandardOutput.ReadToEndAsync();
    var peak = 0L;
    while (!process.HasExited)
    {
        try
        {
            process.Refresh();
            peak = Math.Max(peak, process.PeakWorkingSet64);
        }
        catch (InvalidOperationException)
        {
            // It ended between the check and the reading.
        }

        await Task.Delay(20);
    }

    Console.WriteLine(
        process.ExitCode == 0
            ? $"{name}: {clock.Elapsed.TotalSeconds:0.0} s, {peak >> 20} MB"
            : throw new InvalidOperationException($"{name} failed")
    );
}

static async Task OpenAsync(string index)
{
    using var playwright = await Playwright.CreateAsync();
    await using var browser = await Chromium.LaunchAsync(playwright);
    var page = await browser.NewPageAsync();
    var clock = Stopwatch.StartNew();
    await page.GotoAsync(Chromium.AddressOf(index));

    // Asked on every frame: a locator backs off between tries, which would add to the time.
    await page.WaitForFunctionAsync("document.querySelector('.chart svg') !== null");
    await page.EvaluateAsync("new Promise(painted => requestAnimationFrame(() => setTimeout(painted)))");
    Console.WriteLine(
        $"page opens, to its first charts: {clock.Elapsed.TotalSeconds:0.00} s, "
            + $"{new FileInfo(index).Length / 1048576.0:0.0} MB"
    );
}
