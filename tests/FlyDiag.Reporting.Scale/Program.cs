// What `flydiag report` and its page cost on a long, made-up history. See docs/reports.md.
using System.Diagnostics;
using FlyDiag.Reporting.Tests.Support;
using FlyDiag.Results.Storage;
using FlyDiag.Testing;
using Microsoft.Playwright;

const int Cases = 50;
if (args is not [var folder, var count] || !int.TryParse(count, out var commits))
{
    Console.Error.WriteLine("usage: FlyDiag.Reporting.Scale SCRATCH_FOLDER COMMITS");
    return 2;
}

// A folder that is already filled is used again, since writing it takes longer than the measurement.
var store = new RunStore(folder, Console.Error.WriteLine);
var stored = store.Commits().ToHashSet();
if (!stored.SetEquals(Enumerable.Range(0, stored.Count).Select(MadeUp.Hash)))
{
    Console.Error.WriteLine($"{folder} holds other runs; name an empty folder");
    return 2;
}

for (var number = stored.Count; number < commits; number++)
{
    Store(number);
}

await ReportAsync($"report over {store.Commits().Count} commits");
Store(store.Commits().Count);
await ReportAsync("report after one more");
await OpenAsync(Path.Combine(store.Root, "index.html"));
return 0;

// Each case slows by 10% once in 500 commits, so that the page has findings to list.
void Store(int number) =>
    store.Save(
        MadeUp.Run(
            from entry in MadeUp.FullCases.Take(Cases).Index()
            from subject in MadeUp.Pipelines
            let total = 100 * Math.Pow(1.1, (number + (10 * entry.Index)) / 500)
            select MadeUp.Result(subject, entry.Item, total / 10, total, noise: 0.15, seed: number),
            MadeUp.Commit(number)
        )
    );

async Task ReportAsync(string name)
{
    var clock = Stopwatch.StartNew();
    using var process = Process.Start(
        new ProcessStartInfo("dotnet", [ScratchFolder.FlydiagAssembly, "report", "--reports", store.Root])
        {
            RedirectStandardOutput = true,
        }
    );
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
