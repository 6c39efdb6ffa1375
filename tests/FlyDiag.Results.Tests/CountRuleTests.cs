using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Tests;

public sealed class CountRuleTests
{
    [Theory]
    [InlineData(new[] { 1000, 1001.0 }, new[] { 1002, 1003.0 }, Verdict.Same)]
    [InlineData(new[] { 1000, 1000.5 }, new[] { 1020, 1020.5 }, Verdict.Slower)]
    [InlineData(new[] { 1020, 1020.5 }, new[] { 1000, 1000.5 }, Verdict.Faster)]
    [InlineData(new[] { 1000, 1003.0 }, new[] { 1020, 1023.0 }, Verdict.Unclear)]
    [InlineData(new[] { 1000, 1001, 1003.0 }, new[] { 1020, 1021, 1023.0 }, Verdict.Slower)]
    [InlineData(new[] { 1000, 1030.0 }, new[] { 1000, 1030.0 }, Verdict.Unclear)]
    [InlineData(new[] { 1000.0 }, new[] { 1002.0 }, Verdict.Same)]
    [InlineData(new[] { 1000.0 }, new[] { 1005.0 }, Verdict.Unclear)]
    [InlineData(new[] { 1000.0 }, new[] { 2000.0 }, Verdict.Unclear)]
    public void A_count_is_as_sure_as_its_launches_agree(double[] before, double[] after, Verdict expected) =>
        Assert.Equal(expected, Decide(before, after));

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Counts_that_a_timer_decides_hardly_ever_show_a_change(int launches)
    {
        var random = new Random(launches);
        double[] Side() =>
            [
                .. Enumerable
                    .Range(0, launches)
                    .Select(_ => 1000 + Enumerable.Range(0, 6).Sum(_ => 100 * random.NextDouble())),
            ];

        var slower = Enumerable.Range(0, 20_000).Count(_ => Decide(Side(), Side()) == Verdict.Slower);

        Assert.InRange(slower, 0, 30);
    }

    [Theory]
    [InlineData(1.0, 15, Verdict.Same)]
    [InlineData(1.2, 15, Verdict.Slower)]
    [InlineData(0.8, 15, Verdict.Faster)]
    [InlineData(1.05, 15, Verdict.Unclear)]
    [InlineData(1.2, 3, Verdict.Unclear)]
    public void Unpaired_times_need_enough_iterations(double factor, int iterations, Verdict expected)
    {
        var times = Enumerable.Range(0, iterations).Select(number => 100 + (0.1 * number)).ToList();

        Assert.Equal(expected, UnpairedTest.Decide(times, times.ConvertAll(time => (time * factor) - 0.03), 0.05));
    }

    private static Verdict Decide(double[] before, double[] after)
    {
        var work = MetricCatalog.Of("work");
        return CountRule.Decide(
            CountRule.RatioOf(work.Summarize(before), work.Summarize(after)),
            0.01,
            before.Length,
            after.Length
        );
    }
}
