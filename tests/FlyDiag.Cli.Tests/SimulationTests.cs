using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Simulation;

namespace FlyDiag.Cli.Tests;

/// <summary>
/// The real scheduler, verdicts and nightly rules on recorded noise. Seeded, and on a simulated clock.
/// </summary>
public sealed class SimulationTests
{
    private const int Year = 365;

    private static readonly Noise OneCase = Noise.Recorded with
    {
        Cases = [Noise.Recorded.Cases.First(one => one.Id.Case == "csharp/plain/1000/edit")],
    };

    private static bool IsSlowed(CaseId id) => id.Subject == "file-scoped";

    [Theory]
    [InlineData(1)]
    [InlineData(16)]
    public async Task Launches_that_differ_by_5_percent_rarely_give_a_verdict_for_equal_code(int cases)
    {
        var noise = Trials.Varying(Noise.Recorded with { Cases = [.. Noise.Recorded.Cases.TakeLast(cases)] }, 0.05);

        var comparisons = await Trials.CompareAsync(noise, _ => 1, count: 200, seed: 11);

        Assert.InRange(comparisons.Count(Trials.ClaimsChange), 0, 4);
    }

    [Fact]
    public async Task A_tenth_more_on_every_case_fails_the_comparison_and_the_other_subject_is_not_blamed()
    {
        var comparisons = await Trials.CompareAsync(Noise.Recorded, id => IsSlowed(id) ? 1.1 : 1, count: 40, seed: 12);

        var slower = comparisons
            .SelectMany(one => one.Verdicts)
            .Where(overall => overall is { Case: null, Metric: "total", Verdict: Verdict.Slower })
            .ToList();
        Assert.InRange(comparisons.Count(one => one.HasRegression), 36, 40);
        Assert.NotEmpty(slower);
        Assert.All(slower, overall => Assert.Equal("file-scoped", overall.Subject));
    }

    [Fact]
    public async Task A_tenth_more_on_both_subjects_is_proved_though_their_launches_differ()
    {
        var comparisons = await Trials.CompareAsync(
            Trials.Varying(Noise.Recorded, 0.02),
            _ => 1.1,
            count: 60,
            seed: 18
        );

        Assert.InRange(comparisons.Count(one => one.HasRegression), 58, 60);
    }

    [Fact]
    public async Task A_slowdown_of_the_largest_files_alone_fails_the_comparison()
    {
        var comparisons = await Trials.CompareAsync(
            Noise.Recorded,
            id => id.Case.Contains("/10000/", StringComparison.Ordinal) ? 1.3 : 1,
            count: 40,
            seed: 17
        );

        Assert.All(comparisons, one => Assert.True(one.HasRegression));
    }

    [Theory]
    [InlineData(200, 1)]
    [InlineData(300, 1)]
    [InlineData(300, 1.06)]
    [InlineData(900, 1.06)]
    public async Task A_comparison_keeps_to_its_budget(int seconds, double ratio)
    {
        var machine = new SimulatedMachine(Noise.Recorded, seed: 13);

        await machine.CompareAsync(
            _ => ratio,
            SimulatedMachine.Defaults with
            {
                Budget = TimeSpan.FromSeconds(seconds),
            }
        );

        Assert.InRange(machine.Spent.TotalSeconds, 0.5 * seconds, 1.1 * seconds);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_year_without_change_has_at_most_two_failures() =>
        Assert.InRange((await FailingNightsAsync(Year, (_, _) => 1, seed: 14)).Count, 0, 2);

    [Fact]
    public async Task Steps_of_a_tenth_fail_their_own_night_and_no_other()
    {
        var failing = await FailingNightsAsync(120, (night, id) => night % 3 == 2 && IsSlowed(id) ? 1.1 : 1, seed: 15);

        Assert.InRange(failing.Count(night => night % 3 == 2), 38, 40);
        Assert.InRange(failing.Count(night => night % 3 != 2), 0, 2);
    }

    [Fact]
    public async Task A_loss_of_8_percent_after_a_gain_of_4_fails_within_two_nights() =>
        Assert.InRange(await Trials.LossesAfterGainsAsync(Noise.Recorded, count: 20, seed: 19), 19, 20);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_stall_that_doubles_one_pass_in_ten_is_found_nine_times_in_ten(bool isNoisy)
    {
        var noise = isNoisy ? Noise.Recorded : Noise.None("a");
        var stalling = new Behaviour { Stalls = 0.1 };

        var comparisons = await Trials.CompareAsync(
            noise,
            id => IsSlowed(id) || !isNoisy ? stalling : 1,
            count: 40,
            seed: 20
        );

        Assert.InRange(comparisons.Count(Trials.FindsStall), 36, 40);
    }

    [Fact]
    public async Task Equal_stalls_on_both_sides_fail_at_most_one_comparison_in_a_hundred()
    {
        var stalling = new Behaviour { Stalls = 0.1 };

        var comparisons = await Trials.CompareAsync(OneCase, _ => stalling, count: 100, seed: 21, before: stalling);

        Assert.InRange(comparisons.Count(one => one.HasRegression), 0, 1);
    }

    /// <summary>The limit is the 5% that the docs claim, and two standard errors of so few trials.</summary>
    [Theory]
    [InlineData(false, 0.02)]
    [InlineData(true, 0.035)]
    public async Task A_case_just_past_the_threshold_is_rarely_called_the_same(bool isNode, double spread)
    {
        var noise = isNode ? Noise.Node with { Cases = [Noise.Node.Cases[^1]] } : OneCase;

        Assert.InRange(await Trials.FalselySameAsync(Trials.Varying(noise, spread), count: 200, seed: 22), 0, 0.08);
    }

    [Theory]
    [InlineData(new string[0], false)]
    [InlineData(new[] { "blank" }, true)]
    public async Task Flicker_is_judged_as_a_difference_and_fails_only_behind_its_gate(string[] gates, bool fails)
    {
        var comparison = await new SimulatedMachine(Noise.None("a"), seed: 1).CompareAsync(
            _ => new Behaviour { BlankMs = 100 },
            SimulatedMachine.Defaults with
            {
                Gates = gates,
            }
        );

        var blank = comparison.Find("server", "a", "blank");
        Assert.Equal(
            (Verdict.Slower, null, 0, 100, fails),
            (blank.Verdict, blank.Ratio, blank.Base, blank.Head, comparison.HasRegression)
        );
    }

    /// <summary>The budget allows four launches, and each side's memory varies by a fifth.</summary>
    [Theory]
    [InlineData(2.5, 90, 100)]
    [InlineData(1, 0, 1)]
    public async Task A_few_launches_prove_a_change_that_every_one_of_them_shows_plainly(
        double ratio,
        int fewest,
        int most
    )
    {
        var machine = new SimulatedMachine(Noise.None("a") with { MemorySpread = 0.2 }, seed: 23);
        var options = SimulatedMachine.Defaults with { Gates = ["memory"], Budget = TimeSpan.FromSeconds(55) };
        List<MetricVerdict> verdicts = [];
        while (verdicts.Count < 100)
        {
            verdicts.Add(
                (await machine.CompareAsync(_ => new Behaviour { Memory = ratio }, options)).Find(
                    "server",
                    null,
                    "memory"
                )
            );
        }

        Assert.All(verdicts, verdict => Assert.InRange(verdict.Launches, 3, 4));
        Assert.InRange(verdicts.Count(verdict => verdict.IsChange), fewest, most);
    }

    private static async Task<List<int>> FailingNightsAsync(int count, Func<int, CaseId, double> ratioOf, int seed) =>
        Trials.Failing(await Trials.NightsAsync(Noise.Recorded, count, ratioOf, seed));

    [Fact]
    public async Task Drift_fails_a_night_before_it_reaches_12_percent()
    {
        var failing = await FailingNightsAsync(120, (_, id) => IsSlowed(id) ? 1.01 : 1, seed: 16);

        Assert.InRange(Trials.LargestDrift(failing, 120), 0.04, 0.12);
    }
}
