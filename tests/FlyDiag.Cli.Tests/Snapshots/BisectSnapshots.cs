using FlyDiag.Cli.Output;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Simulation;
using FlyDiag.Workflows.Blame;

namespace FlyDiag.Cli.Tests.Snapshots;

public sealed class BisectSnapshots
{
    [Fact]
    public Task A_proved_culprit() =>
        Bisect.MatchAsync("culprit", "it is slower than its parent", whole: 1.8, step: 1.5, proved: true, rest: 1.2);

    [Fact]
    public Task A_suspect() =>
        Bisect.MatchAsync(
            "suspect",
            "the change is spread over several commits; this one explains less than half",
            whole: 1.8,
            step: 1.2,
            proved: false
        );

    [Fact]
    public Task A_failure()
    {
        var hanging = new Behaviour { Hangs = true };
        return Bisect.MatchAsync("failure", "it fails where its parent answers", hanging, hanging, proved: true);
    }

    /// <summary>Only this class knows how a bisection's result is made and printed.</summary>
    private static class Bisect
    {
        public static async Task MatchAsync(
            string name,
            string reason,
            Behaviour whole,
            Behaviour step,
            bool proved,
            double? rest = null
        )
        {
            var commit = new CommitInfo { Id = "1e35d5d23f5268eac542bfbc9d06119a38bc5019", Title = "Check twice" };
            var (ends, pair) = (
                await Simulated.CompareAsync([("a", whole)]),
                await Simulated.CompareAsync([("a", step)])
            );
            var result = new BisectResult(reason, [commit], VerdictOf(ends), VerdictOf(pair))
            {
                Comparisons = [ends, pair],
                IsProved = proved,
                Remainder = rest,
                Chart = proved ? "comparisons" : null,
            };
            await Snapshot.MatchAsync(
                $"bisect.{name}",
                Snapshot.Printed(() => BisectPrinter.Print(result, json: false)),
                json: Snapshot.Printed(() => Terminal.Json(BisectPrinter.Json(result, growth: null, olderBuilds: [])))
            );
        }

        private static MetricVerdict VerdictOf(PairedComparison comparison) =>
            comparison.Failures.FirstOrDefault() ?? comparison.Find("server", "a", "total");
    }
}
