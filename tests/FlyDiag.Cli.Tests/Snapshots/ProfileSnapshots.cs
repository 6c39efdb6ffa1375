using FlyDiag.Cli.Output;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Inspecting;

namespace FlyDiag.Cli.Tests.Snapshots;

public sealed class ProfileSnapshots
{
    [Fact]
    public Task Functions_that_grew() => MatchAsync("grew", waitingMs: null);

    [Fact]
    public Task A_wait_that_no_function_explains() => MatchAsync("waiting", waitingMs: 48);

    private static Task MatchAsync(string name, double? waitingMs)
    {
        FunctionGrowth[] grew =
        [
            new("Checker.Resolve", 10, 45, "src/Checker.cs", 120),
            new("Regex.Match", 0, 12) { Through = "Checker.Scan", Library = true },
            new("Parser.Next", 20, 23),
        ];
        var growth = new ProfileComparison(
            new CaseId("mine", "sample.py/edit"),
            BaseMs: 100,
            HeadMs: waitingMs is null ? 150 : 102,
            waitingMs is null ? grew : [],
            "flame.html"
        )
        {
            WaitingMs = waitingMs,
        };
        return Snapshot.MatchAsync($"profile.{name}", Snapshot.Printed(() => GrowthPrinter.Print(growth, top: 2)));
    }
}
