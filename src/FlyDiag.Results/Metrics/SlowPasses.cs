using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Metrics;

/// <summary>
/// The total time of the slowest tenth of the passes. The metric <c>total</c> trims those passes as outliers, and so
/// would miss a change in them.
/// </summary>
internal sealed class SlowPasses : MetricDefinition
{
    public override string Name => "slow_passes";

    public override string Title => "Slowest passes";

    public override string Meaning => "total time of the slowest tenth of the passes";

    public override double LeastThreshold => 0.2;

    public override bool GatesByDefault => true;

    public override bool IsOnlyWatched => true;

    public override string Follows => TotalTime.Key;

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side) =>
        ReadingPerSample(side, sample => sample.TotalMs);

    public override IReadOnlyList<LaunchRatio> Pool(IReadOnlyList<LaunchRatio> launches, VariancePart shared) =>
        FarOffPairs.Of(launches, shared);

    public override Estimate Summarize(IReadOnlyList<double> readings) =>
        Medians.Estimate(readings.OrderDescending().Take((int)Math.Ceiling(readings.Count * FarOffPairs.LeastShare)));
}
