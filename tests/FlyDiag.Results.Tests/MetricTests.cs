using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Tests;

public sealed class MetricTests
{
    private static readonly MetricDefinition Blank = MetricCatalog.Of("blank");

    [Theory]
    [InlineData(0, 49, false)]
    [InlineData(0, 51, true)]
    [InlineData(200, 249, false)]
    [InlineData(1000, 1190, false)]
    [InlineData(1000, 1210, true)]
    public void Flicker_matters_from_50_ms_and_a_fifth(double before, double after, bool matters)
    {
        Assert.Equal(matters, Blank.Scale.RatioOf(before, after) > 1 + Blank.LeastThreshold);
        Assert.Equal(matters, Blank.Scale.RatioOf(after, before) < 1 / (1 + Blank.LeastThreshold));
    }

    [Fact]
    public void A_difference_comes_back_from_its_ratio()
    {
        var random = new Random(1);
        foreach (var scale in Enumerable.Repeat(new[] { Blank.Scale, MetricScale.Ratio }, 500).SelectMany(both => both))
        {
            var (before, after) = (Math.Exp(8 * random.NextDouble()), Math.Exp(8 * random.NextDouble()));

            Assert.Equal(after - before, scale.DifferenceOf(before, scale.RatioOf(before, after)), 6);
        }
    }

    [Theory]
    [InlineData(1.08, 0.66, 1.78, null)]
    [InlineData(1.42, 1.17, 1.71, Verdict.Slower)]
    [InlineData(1.088, 0.97, 1.22, Verdict.Slower)]
    [InlineData(0.7, 0.5, 0.98, Verdict.Faster)]
    [InlineData(1.04, 1.02, 1.06, null)]
    public void A_lean_needs_a_size_and_a_side(double median, double low, double high, Verdict? lean) =>
        Assert.Equal(lean, VerdictRule.LeanOf(new Estimate(median, low, high), 0.05, VerdictRule.SomeLean));

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.2)]
    public void The_slowest_passes_show_a_stall_at_its_own_size_and_the_typical_pair_does_not(double share)
    {
        var launches = Enumerable
            .Range(0, 4)
            .Select(_ =>
                LaunchRatio.Of(Enumerable.Range(0, 50).Select(round => round < 50 * share ? 2 : 1 + (round * 1e-5)))
            )
            .ToList();
        var between = LaunchVariance.Shared([launches]);

        double RatioOf(string metric) =>
            LogRatio.Of(MetricCatalog.Of(metric).Pool(launches, between), between).ToEstimate().Median;

        Assert.Equal((2, 1), (Math.Round(RatioOf("slow_passes"), 2), Math.Round(RatioOf("total"), 2)));
    }

    [Fact]
    public void One_case_that_tripled_is_told_and_not_the_mean_that_it_moved_and_no_metric_stands_in_for_another()
    {
        MetricVerdict Of(string name, string metric, Verdict verdict, double ratio) =>
            new("s", name, metric, verdict)
            {
                Gated = true,
                Ratio = new(ratio, ratio * 0.98, ratio * 1.02),
                Leans = verdict == Verdict.Unclear ? Verdict.Slower : null,
                Cases = ["a", "b", "c"],
                CaseCount = 3,
            };

        var changes = ChangeFinder.In(
            new PairedComparison(
                Runs.Commit(0),
                Runs.Commit(1),
                0.05,
                [
                    Of("a", "total", Verdict.Slower, 3),
                    Of("b", "total", Verdict.Same, 1),
                    Of("c", "total", Verdict.Same, 1),
                    Of(null, "total", Verdict.Slower, 1.44),
                    Of("a", "first", Verdict.Faster, 0.5),
                    Of("b", "first", Verdict.Unclear, 1.07),
                ]
            )
        );

        Assert.Equal(
            [
                ("total", Verdict.Slower, "a", 3),
                ("first", Verdict.Unclear, "b", 1.07),
                ("first", Verdict.Faster, "a", 0.5),
            ],
            changes.Select(change => (change.Metric, change.Verdict, Assert.Single(change.Cases), change.Ratio.Median))
        );
    }
}
