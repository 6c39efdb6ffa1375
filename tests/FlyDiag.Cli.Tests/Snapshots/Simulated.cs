using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Simulation;

namespace FlyDiag.Cli.Tests.Snapshots;

internal static class Simulated
{
    /// <summary>A simulated subject takes no requests and no soak, so their metrics are left out.</summary>
    public static async Task<PairedComparison> CompareAsync(
        (string Case, Behaviour Head)[] cases,
        TimeSpan? budget = null
    )
    {
        var machine = new SimulatedMachine(Noise.None([.. cases.Select(one => one.Case)]), seed: 1);
        var (before, after) = (new CommitInfo { Id = "base" }, new CommitInfo { Id = "head" });
        var watched =
            from one in machine.Noise.Cases
            from metric in MetricCatalog.All
            where !metric.IsCounted && !metric.IsOptional
            select (new CaseMetric(one.Id, metric.Name), before);
        var options = SimulatedMachine.Defaults with { Budget = budget ?? SimulatedMachine.Defaults.Budget };
        return Assert.Single(await machine.CompareAsync(after, watched, Truth, options, run: null));

        Behaviour Truth(CommitInfo commit, CaseId id) =>
            commit == after ? cases.Single(one => one.Case == id.Case).Head : 1;
    }
}
