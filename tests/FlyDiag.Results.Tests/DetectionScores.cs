using FlyDiag.Results.Detection;
using Perfolizer.Mathematics.Cpd;
using Xunit.Abstractions;

namespace FlyDiag.Results.Tests;

/// <summary>Prints the table in docs/verdicts.md, and fails if the detector falls below its floors.</summary>
public sealed class DetectionScores(ITestOutputHelper output)
{
    private const int SeriesPerCell = 500;
    private const int Length = 100;

    /// <summary>A step counts as found within this many places of where it is.</summary>
    private const int Margin = 2;

    [Theory]
    [InlineData("independent", 0.03, 0, 0, 0.01, 0.78, 0.97)]
    [InlineData("autocorrelated 0.5", 0.03, 0.5, 0, 0.06, 0.2, 0.85)]
    [InlineData("autocorrelated 0.8", 0.03, 0.8, 0, 0.2, 0.05, 0.4)]
    [InlineData("bimodal, 10% slow", 0.02, 0, 0.1, 0.04, 0.7, 0.85)]
    [InlineData("bimodal, 50% slow", 0.02, 0, 0.5, 0.02, 0.05, 0.1)]
    [InlineData("outliers only", 0, 0, 0, 0.02, 0.98, 0.98)]
    public void Few_false_alarms_and_most_steps_found(
        string name,
        double spread,
        double correlation,
        double slowMode,
        double mostAlarms,
        double leastSmall,
        double leastLarge
    )
    {
        var (alarms, small, large) = Score(name, new Noisy(spread, correlation, slowMode), Steps);

        Assert.InRange(alarms, 0, mostAlarms);
        Assert.InRange(small, leastSmall, 1);
        Assert.InRange(large, leastLarge, 1);
    }

    [Fact]
    public void Fewer_false_alarms_than_ED_PELT_at_its_defaults()
    {
        // Perfolizer gives the last index before a change.
        var peer = Score("independent, ED-PELT", new Noisy(0.03), times =>
            EdPeltChangePointDetector.Instance.GetChangePointIndexes(times).Select(index => index + 1)
        );

        Assert.True(Score("independent", new Noisy(0.03), Steps).Alarms < peer.Alarms / 10);
    }

    [Fact]
    public void The_newest_value_is_suspected_when_it_is_far_off_and_seldom_otherwise()
    {
        double Suspected(double step)
        {
            var random = new Random(1);
            var share = Enumerable
                .Range(0, SeriesPerCell)
                .Select(_ => new Noisy(0.03).Series(random, Length, index => index == Length - 1 ? 1 + step : 1))
                .Average(times => ChangePoints.NewestFarOff(times, ChangePoints.In(times)) is null ? 0.0 : 1);
            output.WriteLine(FormattableString.Invariant($"| newest value {step:+0%} | suspected in {share:0.0%} |"));
            return share;
        }

        Assert.InRange(Suspected(0), 0, 0.08);
        Assert.InRange(Suspected(0.1), 0.4, 1);
        Assert.InRange(Suspected(0.2), 0.93, 1);
    }

    private static IEnumerable<int> Steps(double[] times) => ChangePoints.In(times).Select(step => step.Index);

    private (double Alarms, double Small, double Large) Score(
        string name,
        Noisy noise,
        Func<double[], IEnumerable<int>> detect
    )
    {
        var random = new Random(1);
        double Mean(double step, Func<int, IEnumerable<int>, double> measure) =>
            Enumerable
                .Range(0, SeriesPerCell)
                .Average(_ =>
                {
                    var at = random.Next(15, Length - 14);
                    return measure(at, detect(noise.Series(random, Length, index => index < at ? 1 : 1 + step)));
                });
        double Found(double step) =>
            Mean(step, (at, found) => found.Any(index => Math.Abs(index - at) <= Margin) ? 1 : 0);

        var (alarms, small, large) = (Mean(0, (_, found) => found.Count()), Found(0.05), Found(0.1));
        output.WriteLine(FormattableString.Invariant($"| {name} | {alarms:0.000} | {small:0.0%} | {large:0.0%} |"));
        return (alarms, small, large);
    }
}
