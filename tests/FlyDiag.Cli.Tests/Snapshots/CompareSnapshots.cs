using FlyDiag.Cli.Output;
using FlyDiag.Reporting.Comparisons;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Storage;
using FlyDiag.Simulation;

namespace FlyDiag.Cli.Tests.Snapshots;

public sealed class CompareSnapshots
{
    [Fact]
    public Task A_regression() => Compare.SimulatedAsync("regression", ("a", new Behaviour(1.5) { Memory = 2 }));

    [Fact]
    public Task No_change() => Compare.SimulatedAsync("no-change", ("a", 1));

    [Fact]
    public Task A_case_that_hangs_beside_one_that_leans_slower() =>
        Compare.BrieflyAsync("hang", ("a", 1.07), ("b", new Behaviour { Hangs = true }));

    [Fact]
    public Task A_stored_leak() => Compare.StoredAsync("leak", "format-1-metrics");

    /// <summary>Only this class knows how a comparison is read and printed.</summary>
    private static class Compare
    {
        public static async Task SimulatedAsync(string name, params (string Case, Behaviour Head)[] cases) =>
            await MatchAsync(name, await Simulated.CompareAsync(cases));

        /// <summary>The budget is too short to prove a small change.</summary>
        public static async Task BrieflyAsync(string name, params (string Case, Behaviour Head)[] cases) =>
            await MatchAsync(name, await Simulated.CompareAsync(cases, TimeSpan.FromSeconds(30)));

        public static Task StoredAsync(string name, string fixture)
        {
            var store = new ComparisonStore(new RunStore(Snapshot.Fixture(fixture), Assert.Fail));
            return MatchAsync(name, store.Read(Assert.Single(store.Folders())).Comparison);
        }

        private static Task MatchAsync(string name, PairedComparison comparison) =>
            Snapshot.MatchAsync(
                $"compare.{name}",
                Snapshot.Drawn(console => ComparisonTable.Print(comparison, console))
                    + Snapshot.Printed(() => ComparisonTable.PrintFailures(comparison)),
                ComparisonMarkdown.Of(comparison),
                Snapshot.Printed(() => Terminal.Json(comparison))
            );
    }
}
