using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Tests;

/// <summary>The verdicts on counts and their check against time, with made-up counts and times.</summary>
public sealed class TimeCheckTests
{
    private const string Name = "a/edit";

    private static readonly ComparisonOptions ByWork = new(0.05, TimeSpan.FromSeconds(60)) { Measure = Measure.Work };

    [Fact]
    public async Task A_pass_that_takes_half_as_long_again_never_passes()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            var baseMs = 20 * Math.Pow(100, random.NextDouble());
            var headWork = random.GetItems([700, 1000, 1005], 1)[0];

            var comparison = await CompareAsync(Counts(1000, headWork), new(_ => (Noisy(baseMs), Noisy(baseMs * 1.5))));

            Assert.True(comparison.HasRegression, $"seed {seed}");
            Assert.StartsWith("the count missed this change", On(comparison, "total").Detail);
            Assert.NotEqual(Verdict.Faster, On(comparison, "work").Verdict);

            double Noisy(double ms) => ms * (1 + (0.15 * random.NextDouble()));
        }
    }

    [Theory]
    [InlineData(1000, 100, 110)]
    [InlineData(1000, 1, 3)]
    [InlineData(2000, 100, 200)]
    [InlineData(500, 100, 60)]
    public async Task A_case_is_not_timed_where_the_rough_reading_agrees(long headWork, double baseMs, double headMs)
    {
        var source = new Source(_ => (baseMs, headMs));

        var comparison = await CompareAsync(Counts(1000, headWork), source);

        Assert.Equal(1, source.Launches);
        Assert.Equal(headMs, On(comparison, "work").RoughTimes.HeadMs);
        Assert.Null(On(comparison, "total"));
    }

    [Fact]
    public async Task A_rough_reading_that_was_noise_costs_launches_and_gives_no_verdict()
    {
        var source = new Source(launch => (100, launch == 1 ? 300 : 101));

        var comparison = await CompareAsync(Counts(1000, 1000), source);

        Assert.Equal(3, source.Launches);
        Assert.Equal((false, false), (comparison.HasRegression, comparison.HasFailure));
        Assert.Null(On(comparison, "total"));
    }

    [Fact]
    public async Task More_CPU_time_alone_has_the_case_timed()
    {
        var source = new Source(_ => (100, 100)) { HeadCpuFactor = 2 };

        var comparison = await CompareAsync(Counts(1000, 1000), source);

        Assert.Equal(3, source.Launches);
        Assert.False(comparison.HasRegression);
    }

    [Fact]
    public async Task A_budget_that_ends_before_time_has_decided_is_a_failure()
    {
        var comparison = await CompareAsync(
            Counts(1000, 1000),
            new(launch => (100, launch % 2 == 1 ? 400 : 40)),
            TimeSpan.Zero
        );

        Assert.False(comparison.HasRegression);
        Assert.EndsWith("the budget ended before time decided", Assert.Single(comparison.Failures).Detail);
    }

    [Fact]
    public async Task A_confirmed_gain_overrules_a_higher_count_which_is_still_reported()
    {
        var comparison = await CompareAsync(Counts(1000, 1100), new(_ => (70, 10)));

        Assert.False(comparison.HasRegression);
        Assert.Equal(
            (Verdict.Slower, Verdict.Faster),
            (On(comparison, "work").Verdict, On(comparison, "total").Verdict)
        );
    }

    [Fact]
    public async Task A_gain_in_the_total_overrules_nothing_while_the_first_time_is_undecided()
    {
        var source = new Source(_ => (1000, 500)) { FirstsIn = launch => (50, launch % 2 == 1 ? 200 : 20) };

        var comparison = await CompareAsync(Counts(1000, 1100), source, TimeSpan.Zero);

        Assert.True(comparison.HasRegression);
        Assert.EndsWith("the budget ended before time decided", Assert.Single(comparison.Failures).Detail);
    }

    [Fact]
    public async Task Work_that_moves_out_of_the_counters_sight_is_no_gain()
    {
        var counts = Counts(1000, 800);
        counts = counts with { Head = [.. counts.Head.Select(launch => launch with { UncountedCpuMs = 4 })] };

        var work = On(await CompareAsync(counts, new(_ => (100, 105))), "work");

        Assert.Equal((Verdict.Unclear, 0.8), (work.Verdict, work.Ratio.Median));
    }

    [Theory]
    [InlineData(2, false, Verdict.Unclear)]
    [InlineData(2, true, Verdict.Failed)]
    [InlineData(6, false, Verdict.Slower)]
    public async Task Launches_that_happen_to_agree_prove_no_change(
        int baseLaunches,
        bool wasCutShort,
        Verdict expected
    )
    {
        var counts = Counts([.. Enumerable.Repeat(1000L, baseLaunches)], [1130, 1130]) with
        {
            LacksLaunches = wasCutShort,
        };

        Assert.Equal(expected, On(await CompareAsync(counts, new(_ => (100, 100))), "work").Verdict);
    }

    [Fact]
    public async Task Of_all_draws_from_two_levels_of_work_only_two_feign_a_change()
    {
        var changes = 0;
        for (var draw = 0; draw < 256; draw++)
        {
            var launches = Enumerable.Range(0, 8).Select(bit => ((draw >> bit) & 1) == 0 ? 1000L : 1130).ToArray();
            var comparison = await CompareAsync(Counts(launches[..6], launches[6..]), new(_ => (100, 100)));
            changes += On(comparison, "work").IsChange ? 1 : 0;
        }

        Assert.Equal(2, changes);
    }

    private static MetricVerdict On(PairedComparison comparison, string metric) =>
        comparison.Find("mine", Name, metric);

    private static CountPair Counts(long before, long after) =>
        Counts([.. Enumerable.Repeat(before, 6)], [after, after]);

    private static CountPair Counts(long[] before, long[] after)
    {
        return new(Array.ConvertAll(before, Launch), Array.ConvertAll(after, Launch), null) { WasLaunched = true };

        static CountedCase Launch(long work) => new(Name, [new(work, null, null)], []);
    }

    private static async Task<PairedComparison> CompareAsync(CountPair counts, Source source, TimeSpan? left = null)
    {
        var subject = new SubjectEvidence([new(new("mine", Name), "work")], source);
        subject.Cases[0].Counts = counts;
        var judge = new Judge(ByWork, subjects: 1, cases: 1);
        var check = new TimeCheck(subject, judge, ByWork);
        await check.ReadRoughlyAsync(left ?? ByWork.Budget, default);
        if (check.Disagreeing.Count > 0)
        {
            await check.TimeAsync(left ?? ByWork.Budget, default);
        }

        return CountsAgainstTime.Reconcile(check.AddTo(judge.Compare(CommitInfo.None, CommitInfo.None, [subject])));
    }

    /// <param name="pairIn">Gives the times of a pair in the launch of this number, from 1.</param>
    private sealed class Source(Func<int, (double Base, double Head)> pairIn) : IPairSource
    {
        public int Launches { get; private set; }

        public Func<int, (double Base, double Head)> FirstsIn { get; init; }

        public double HeadCpuFactor { get; init; } = 1;

        public Task<PairedLaunch> LaunchAsync(LaunchPlan plan, CancellationToken cancellation)
        {
            Launches++;
            var pairs = Enumerable
                .Range(0, plan.IsRough ? 2 : plan.Cases[0].MostRounds)
                .Select(_ => pairIn(Launches))
                .ToList();
            var (before, after) = (pairs.Select(pair => pair.Base), pairs.Select(pair => pair.Head));
            var firsts = FirstsIn?.Invoke(Launches);
            var casePair = new CasePair(
                ResultOf(before, 1, firsts?.Base),
                ResultOf(after, HeadCpuFactor, firsts?.Head),
                TimeSpan.Zero
            );
            return Task.FromResult(new PairedLaunch([casePair], TimeSpan.FromSeconds(5)));
        }

        private static CaseResult ResultOf(IEnumerable<double> times, double cpuFactor, double? firstMs) =>
            new()
            {
                Subject = "mine",
                Case = Name,
                Fingerprint = "",
                Status = CaseStatus.Ok,
                Samples =
                [
                    .. times.Select((ms, round) => new Sample(0, round, 0, false, firstMs ?? ms, ms, ms * cpuFactor)),
                ],
            };
    }
}
