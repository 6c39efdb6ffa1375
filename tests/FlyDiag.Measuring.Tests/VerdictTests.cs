using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Tests;

public class VerdictTests
{
    [Theory]
    [InlineData(new[] { 90.0, 70, 50, 40 }, false)]
    [InlineData(new[] { 90.0, 41, 40, 41, 40 }, true)]
    [InlineData(new[] { 40.0, 40, 40 }, false)]
    public void A_launch_is_warm_when_a_whole_window_is_no_faster_than_the_last(double[] times, bool steady) =>
        Assert.Equal(
            steady,
            Warmup.IsSteady([.. times.Select(time => (time, TimeSpan.FromSeconds(1)))], TimeSpan.FromSeconds(2))
        );

    [Fact]
    public void A_cold_start_is_found_but_a_later_outlier_is_kept() =>
        Assert.Equal(2, Warmup.ColdStartLength([(5, 90), (5, 60), (5, 41), (5, 95), (5, 40), (5, 39), (5, 42)]));

    [Fact]
    public void A_cold_start_that_shows_only_in_the_first_time_is_found() =>
        Assert.Equal(
            2,
            Warmup.ColdStartLength([(48.7, 649), (7.9, 535), (3.9, 589), (3.2, 583), (3.1, 574), (3.1, 590)])
        );

    [Fact]
    public void Times_that_fall_in_every_launch_are_flagged()
    {
        double[] falling = [100, 95, 90, 85, 80, 76, 72, 70],
            flat = [80, 82, 79, 81, 80, 83, 78, 81];

        Assert.True(Warmup.IsFalling([falling, falling]));
        Assert.False(Warmup.IsFalling([falling, flat]));
    }

    [Fact]
    public void The_phase_and_the_analyzer_that_moved_are_named()
    {
        static Attribution Pass(double analysis, double slow) =>
            new(
                new Dictionary<string, double> { ["analysis"] = analysis, ["analyzers"] = slow + 5 },
                new Dictionary<string, double>(),
                new Dictionary<string, double> { ["Steady"] = 5, ["Slow"] = slow }
            );

        static List<PassPart> PartsOf(Attribution before, Attribution after)
        {
            var result = new CaseResult
            {
                Subject = "s",
                Case = "c",
                Fingerprint = "f",
                Status = CaseStatus.Ok,
            };
            return PhaseShift.PartsOf(
                new("s", "c"),
                [new(result with { Attribution = before }, result with { Attribution = after }, default)]
            );
        }

        Assert.Equal(
            "phase analyzers: 7.0 → 45.0 ms, most in Slow: 2.0 → 40.0 ms",
            PhaseShift.Describe(PartsOf(Pass(100, 2), Pass(104, 40)), Verdict.Slower)
        );
        Assert.Equal(
            "phase analysis: 100.0 → 60.0 ms",
            PhaseShift.Describe(PartsOf(Pass(100, 2), Pass(60, 2)), Verdict.Faster)
        );
    }
}
