using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Tests;

public sealed class StatisticsTests
{
    /// <summary>
    /// The ranks are the sign test's: the largest k for which twice P(Binomial(n, 1/2) is under k) is at most 5%.
    /// </summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 1)]
    [InlineData(8, 1)]
    [InlineData(9, 2)]
    [InlineData(12, 3)]
    [InlineData(20, 6)]
    [InlineData(100, 40)]
    [InlineData(2000, 956)]
    public void The_interval_of_a_median_lies_between_the_right_order_statistics(int count, int rank) =>
        Assert.Equal(
            new Estimate((count + 1) / 2.0, rank, count + 1 - rank),
            Medians.Estimate(Enumerable.Range(1, count).Reverse().Select(value => (double)value))
        );

    [Fact]
    public void The_interval_covers_the_median_of_skewed_times_as_often_as_it_claims()
    {
        var random = new Random(1);

        var covered = Enumerable
            .Range(0, 2000)
            .Select(_ => Medians.Estimate(Enumerable.Range(0, 17).Select(_ => -Math.Log(1 - random.NextDouble()))))
            .Average(estimate => estimate.Low <= Math.Log(2) && Math.Log(2) <= estimate.High ? 1.0 : 0);

        Assert.InRange(covered, 0.94, 0.965);
    }

    [Theory]
    [InlineData(0.95, 6)]
    [InlineData(0.99, 8)]
    public void Higher_confidence_needs_more_values(double confidence, int needed) =>
        Assert.Equal(needed, Medians.ValuesNeeded(confidence));

    [Fact]
    public void Drift_cancels_from_paired_ratios_and_only_counted_pairs_take_part()
    {
        Sample[] below =
        [
            new(0, 0, 0, true, null, 1),
            new(0, 1, 0, false, null, 10),
            new(1, 1, 0, false, null, 100),
            new(1, 2, 0, false, null, 7),
        ];
        Sample[] above = [new(1, 1, 1, false, null, 200), new(0, 1, 1, false, null, 20), new(0, 0, 1, true, null, 50)];
        var (slow, fast) = (Runs.Timed(1) with { Samples = above }, Runs.Timed(1) with { Samples = below });

        Assert.Equal(new Estimate(2, 2, 2), MetricCatalog.Of("total").PairedRatio(slow, fast));
        Assert.Null(MetricCatalog.Of("first").PairedRatio(slow, fast));
        Assert.Null(MetricCatalog.Of("total").PairedRatio(slow with { Status = CaseStatus.Wrong }, fast));
    }
}
