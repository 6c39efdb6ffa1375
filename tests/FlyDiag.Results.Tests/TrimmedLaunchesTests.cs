using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using Perfolizer.Mathematics.Distributions.ContinuousDistributions;

namespace FlyDiag.Results.Tests;

public sealed class TrimmedLaunchesTests
{
    private const double Truth = 1.1;

    [Fact]
    public void Pairs_across_a_change_of_speed_do_not_hide_that_the_others_agree()
    {
        double[][] launches =
        [
            [1.01, 1.45],
            [0.70, 0.99],
            [1.00, 1.01, 0.99, 1.50, 1.02, 0.66],
            [0.98, 1.00, 0.72, 1.00, 1.01, 1.38],
        ];

        Assert.InRange(EstimateOf(launches, trim: false).High, 1.08, 1.3);
        Assert.True(EstimateOf(launches, trim: true) is { Low: > 0.96, High: < 1.04 });
    }

    [Fact]
    public void A_short_launch_that_really_differs_is_not_trimmed_away()
    {
        double[][] launches = [Around(1.0, 8), Around(1.2, 60)];

        Assert.True(EstimateOf(launches, trim: true) is { Low: < 1, Median: > 1.08 and < 1.12 });

        static double[] Around(double ratio, int pairs) =>
            [.. Enumerable.Range(0, pairs).Select(pair => ratio * Math.Exp(((pair % 5) - 2) / 200.0))];
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.3, 0)]
    [InlineData(0, 0.05)]
    [InlineData(0.3, 0.05)]
    public void Nine_intervals_in_ten_hold_the_truth(double shareFarOff, double launchSpread)
    {
        const int Draws = 1000;
        var random = new Random(7);
        var normal = NormalDistribution.Standard.Random(random);
        int[] pairs = [4, 4, 12, 16];

        var held = Enumerable
            .Range(0, Draws)
            .Select(_ => EstimateOf([.. pairs.Select(Launch)], trim: true))
            .Count(estimate => estimate.Low <= Truth && Truth <= estimate.High);

        Assert.InRange(held / (double)Draws, 0.9, 0.995);

        double[] Launch(int count)
        {
            var level = Truth * Math.Exp(launchSpread * normal.Next());
            return [.. Enumerable.Range(0, count).Select(_ => level * Math.Exp(PairSpread() * normal.Next()))];
        }

        double PairSpread() => random.NextDouble() < shareFarOff ? 0.3 : 0.04;
    }

    private static Estimate EstimateOf(double[][] pairs, bool trim)
    {
        IReadOnlyList<LaunchRatio> launches = [.. pairs.Select(LaunchRatio.Of)];
        launches = trim ? TrimmedLaunches.Of(launches, LaunchVariance.Shared([launches])) : launches;
        return LogRatio.Of(launches, LaunchVariance.Shared([launches])).ToEstimate();
    }
}
