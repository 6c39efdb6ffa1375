namespace FlyDiag.Measuring.Tests;

/// <summary>
/// What may stop the clock. A busy machine only makes times longer, so these assert lower bounds alone.
/// </summary>
public class ClockTests : Bench
{
    [Theory]
    [InlineData(Scenario.Edit, "decoys")]
    [InlineData(Scenario.Open, "decoys")]
    [InlineData(Scenario.Edit, "decoys nameless")]
    [InlineData(Scenario.Open, "decoys nameless versions")]
    public async Task Stale_and_empty_lists_stop_neither_clock(Scenario scenario, string script)
    {
        var (result, _) = await MeasureAsync(
            SubjectOf([.. script.Split(' '), "first=20", "total=90"]),
            CaseOf(scenario)
        );

        AssertOk(result);
        Assert.Equal(4, result.SampleCount);
        Assert.All(result.Samples, sample => Assert.True(sample.FirstMs >= 20 && sample.TotalMs >= 90, $"{sample}"));
        Assert.Equal([1, 3], result.Timeline.Select(point => point.Shown));
    }

    [Fact]
    public async Task Neither_the_quiet_window_nor_a_repeated_list_is_counted()
    {
        var (result, _) = await MeasureAsync(SubjectOf("first=5", "total=10", "repeat=25"));

        AssertOk(result);
        Assert.Equal(2, result.Timeline.Count);
        Assert.Contains(result.Samples, sample => Math.Abs(sample.TotalMs - result.Timeline[^1].Ms) < 0.002);
    }

    [Theory]
    [InlineData("bunched=0")]
    [InlineData("bunched=2")]
    public async Task A_warning_that_comes_after_a_longer_pause_than_the_window_is_waited_for(string load)
    {
        var (result, _) = await MeasureAsync(
            SubjectOf("first=5", "total=150", load),
            CaseOf(text: "def f():\n    deprecated()\n    return 1\n")
        );

        AssertOk(result);
        Assert.All(result.Samples, sample => Assert.True(sample.TotalMs >= 150, $"{sample}"));
    }

    [Fact]
    public async Task Slow_first_passes_are_kept_as_warm_up()
    {
        var (result, _) = await MeasureAsync(SubjectOf("first=40", "cold=6"));

        // Two of the six slow passes prime the document.
        AssertOk(result);
        Assert.All(result.Samples.Take(4), sample => Assert.True(sample.Warmup && sample.TotalMs >= 160, $"{sample}"));
        Assert.Equal(4, result.Samples.Count(sample => !sample.Warmup));
    }

    [Fact]
    public async Task Subjects_take_turns_in_balanced_order_over_several_launches()
    {
        var measured = CaseOf();
        var sampler = await MeasureAsync(
            [SubjectOf("first=1"), SubjectOf("first=2")],
            [measured],
            Brief with
            {
                Launches = 2,
            }
        );

        var counted = sampler
            .ResultsOf(measured)
            .Select(result => result.Samples.Where(sample => !sample.Warmup).ToList())
            .ToList();
        Assert.Equal(
            counted[0].Select(sample => (sample.Launch, sample.Round, 1 - sample.Turn)),
            counted[1].Select(sample => (sample.Launch, sample.Round, sample.Turn))
        );
        Assert.Equal(
            [2, 2, 2, 2],
            counted[0].CountBy(sample => (sample.Launch, sample.Turn)).Select(count => count.Value)
        );
        Assert.All(sampler.Subjects, subject =>
            Assert.True(subject.StartupMs.Count == 2 && subject.PeakMemoryBytes > 1_000_000)
        );
    }
}
