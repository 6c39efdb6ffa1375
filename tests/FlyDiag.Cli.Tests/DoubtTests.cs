using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Simulation;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.Nightly;

namespace FlyDiag.Cli.Tests;

/// <summary>What a night tells of doubts and culprits, on a subject without noise.</summary>
public sealed class DoubtTests
{
    private readonly SimulatedNights nights = new(new SimulatedMachine(Noise.None("a", "b"), seed: 1));

    [Fact]
    public async Task A_suspicion_is_told_with_its_commit_holds_its_baseline_and_goes_on_from_its_pairs()
    {
        await nights.NightAsync(_ => 100);
        Commit(100, 100, 107, 107);
        var doubtful = await BrieflyAsync();
        var doubt = Assert.Single(nights.Last.Doubts, one => one.Suspicion.Metric == "total");

        Assert.False(doubtful.HasRegression);
        Assert.Equal((Verdict.Unclear, "3"), (Total(doubtful).Verdict, Total(doubtful).Suspect));
        Assert.StartsWith("No regression is confirmed, but one is possible", doubtful.Lines().First());
        Assert.DoesNotContain(doubtful.Lines(), line => line.Contains("ruled out"));
        Assert.All(nights.Last.Baselines, baseline => Assert.Equal("0", baseline.Commit));

        var confirmed = await nights.NightAsync(_ => 107);
        var resumed = confirmed.Night.OtherComparisons[0];

        Assert.Equal((Verdict.Slower, "3"), (Total(confirmed).Verdict, Total(confirmed).Culprit));
        Assert.Equal(("0", "4"), (resumed.Base.Id, resumed.Head.Id));
        Assert.Superset(doubt.Launches.ToHashSet(), resumed.Find("server", null, "total").Readings.ToHashSet());
        Assert.Empty((await nights.NightAsync(_ => 107)).Changes);
    }

    [Fact]
    public async Task A_doubt_behind_an_accepted_commit_is_kept_and_fails_one_night()
    {
        await nights.NightAsync(_ => 100);
        nights.Accepted = [Commit(150)];
        var culprit = Commit(150, 163);

        var suspicion = Total(await BrieflyAsync());

        Assert.Equal((Verdict.Unclear, culprit), (suspicion.Verdict, suspicion.Suspect));
        Assert.Equal(culprit, Total(await nights.NightAsync(_ => 163)).Culprit);
        Assert.False((await nights.NightAsync(_ => 163)).HasRegression);
    }

    [Fact]
    public async Task A_doubt_about_a_loss_after_a_gain_is_kept_too()
    {
        await nights.NightAsync(_ => 100);
        await nights.NightAsync(_ => 96);
        var loss = Commit(104);
        nights.Options = nights.Options with { Budget = TimeSpan.Zero };
        nights.Plan = SamplingPlan.Full with { Launches = 6 };
        var doubtful = await nights.MeasureAsync();
        nights.Options = nights.Options with { Budget = SimulatedMachine.Defaults.Budget };

        Assert.Equal(
            (Verdict.Unclear, "1", loss),
            (Total(doubtful).Verdict, Total(doubtful).Before, Total(doubtful).Suspect)
        );
        Assert.Equal(loss, Total(await nights.NightAsync(_ => 104)).Culprit);
    }

    [Fact]
    public async Task Every_culprit_is_named_with_its_own_share()
    {
        await nights.NightAsync(_ => 40);
        Commit(60, 60, 130, 130, 130, 143);

        var night = await nights.MeasureAsync();

        Assert.Equal(
            [("0", "1", 1.5), ("2", "3", 2.17), ("5", "6", 1.1)],
            night
                .Changes.Where(change => change.Metric == "total")
                .OrderBy(change => change.Culprit)
                .Select(change => (change.Before, change.Culprit, Math.Round(change.Ratio.Median, 2)))
        );
        Assert.Equal(
            ["1", "3", "6"],
            night.Regressions().Where(one => one.Case == "a").Select(one => one.Culprit).Order()
        );
        Assert.Equal(3, night.Lines().Count(line => line.StartsWith("Regression", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task What_no_commit_explains_is_told_apart()
    {
        await nights.NightAsync(_ => 100);
        Commit(104, 156, 162);

        var night = await nights.MeasureAsync();

        Assert.Equal(("2", 1.5), (Total(night).Culprit, Math.Round(Total(night).Ratio.Median, 2)));
        Assert.Contains(night.Lines(), line => line.Contains("+8.0% of") && line.Contains("no single commit"));
    }

    [Fact]
    public async Task A_commit_that_began_to_hang_is_named_and_not_sought_again()
    {
        await nights.NightAsync(_ => 100);
        Commit(100, 100);
        var culprit = nights.History.Commit(Hanging);
        nights.History.Commit(Hanging);

        var night = await nights.MeasureAsync();
        var next = await nights.NightAsync(Hanging);

        var change = Assert.Single(night.Changes);
        Assert.Equal((Verdict.Failed, culprit, "b"), (change.Verdict, change.Culprit, Assert.Single(change.Cases)));
        Assert.Equal((culprit, 0), (Assert.Single(next.Night.Known).Culprit, next.Night.OtherComparisons.Count));

        static Behaviour Hanging(CaseId id) => new(100) { Hangs = id.Case == "b" };
    }

    [Theory]
    [InlineData(20)]
    [InlineData(80)]
    [InlineData(160)]
    public async Task A_night_on_a_dirty_tree_neither_loses_nor_repeats_a_commits_regression(double uncommitted)
    {
        await nights.NightAsync(_ => 40);
        var culprit = Commit(80);

        NightSummary[] all =
        [
            await nights.MeasureAsync(_ => uncommitted),
            await nights.MeasureAsync(),
            await nights.NightAsync(_ => 80),
        ];

        Assert.Single(all, night => night.Changes.Any(change => change.IsRegression && change.Culprit == culprit));
        Assert.False(all[2].HasRegression);
    }

    [Fact]
    public async Task An_ungated_change_is_told_once_and_the_drift_of_another_metric_is_remembered()
    {
        await nights.NightAsync(_ => 100);

        var grown = await nights.NightAsync(_ => new Behaviour(102) { Memory = 23 });
        var quiet = await nights.NightAsync(_ => new Behaviour(104) { Memory = 23 });
        var drifted = await nights.NightAsync(_ => new Behaviour(106.5) { Memory = 23 });

        var memory = Assert.Single(grown.Changes);
        Assert.Equal(
            ("memory", Verdict.Slower, false, false),
            (memory.Metric, memory.Verdict, memory.Gated, grown.HasRegression)
        );
        Assert.DoesNotContain("No new regression", grown.Markdown());
        Assert.Empty(quiet.Changes);
        Assert.Equal(("0", true), (Total(drifted).Before, drifted.HasRegression));
        Assert.DoesNotContain(drifted.Changes, change => change.Metric == "memory");
    }

    [Fact]
    public async Task A_gated_metric_of_the_subject_is_bisected()
    {
        nights.Options = nights.Options with { Gates = ["memory"] };
        await nights.NightAsync(_ => 100);
        Array.ForEach([1.0, 6, 6], memory => nights.History.Commit(_ => new Behaviour(100) { Memory = memory }));

        var night = await nights.MeasureAsync();

        Assert.Equal(
            ("memory", "2", true),
            (Assert.Single(night.Changes).Metric, night.Changes[0].Culprit, night.HasRegression)
        );
        Assert.Empty(night.Regressions());
    }

    [Fact]
    public async Task A_gain_in_one_metric_hides_no_drift_in_another()
    {
        await nights.NightAsync(_ => 100);
        var gain = await nights.NightAsync(_ => new Behaviour(103) { First = 50 });
        var loss = await nights.NightAsync(_ => new Behaviour(107) { First = 50 });

        Assert.Equal(("first", Verdict.Faster), (Assert.Single(gain.Changes).Metric, gain.Changes[0].Verdict));
        Assert.Equal(("0", Verdict.Slower), (Total(loss).Before, Total(loss).Verdict));
    }

    [Fact]
    public async Task A_metric_that_was_left_behind_rejoins_the_others_once_it_has_nothing_to_lose()
    {
        await nights.NightAsync(_ => 100);
        await nights.NightAsync(_ => new Behaviour(103) { Memory = 2 });
        Assert.Equal(["0", "1"], nights.Last.Baselines.Select(one => one.Commit).Distinct().Order());

        await nights.NightAsync(_ => new Behaviour(100) { Memory = 2 });

        Assert.Equal(["1", "1"], nights.Last.Baselines.Select(one => one.Commit));
    }

    [Theory]
    [InlineData(new[] { 100.0, 110, 110, 110, 100, 100, 110 }, "7")]
    [InlineData(new[] { 130.0, 143, 110, 110 }, "2")]
    [InlineData(new[] { 300.0, 150, 150 }, "1")]
    public async Task A_commit_that_was_reverted_is_not_blamed_but_one_that_was_partly_mended_is(
        double[] times,
        string culprit
    )
    {
        await nights.NightAsync(_ => 100);
        Commit(times);

        Assert.Equal(culprit, Total(await nights.MeasureAsync()).Culprit);
    }

    [Fact]
    public async Task A_suspicion_about_a_metric_that_is_not_measured_tonight_is_carried_on()
    {
        var lead = new MetricVerdict("server", "a", "hover", Verdict.Unclear) { Ratio = new(1.2, 1, 1.4) };
        var doubt = new StoredSuspicion(
            new Change("server", "hover", ["a"], Verdict.Unclear, "0", "1", [lead]),
            "",
            1,
            []
        );
        var followUps = new FollowUps(new(nights.History, nights, nights, default), new CommitInfo { Id = "2" });
        var suspicions = new CarriedSuspicions([new Watch(new(new("server", "a"), "total"), "", null)], followUps);

        Assert.Empty(await suspicions.ResumeAsync([doubt], nights.Options));
        Assert.Equal(
            (doubt, 0, 0),
            (Assert.Single(suspicions.Stored), followUps.Comparisons.Count, followUps.Unchecked.Count)
        );
    }

    [Fact]
    public async Task Accepting_a_later_commit_is_the_way_past_a_baseline_that_no_longer_answers()
    {
        var isBroken = false;
        await nights.NightAsync(_ => new Behaviour(100) { Hangs = isBroken });
        isBroken = true;
        var stuck = await nights.NightAsync(_ => 100);
        nights.Accepted = [Commit(100)];
        var culprit = Commit(150);
        var passed = await nights.MeasureAsync();

        Assert.Contains("list a later commit under 'accepted'", Assert.Single(stuck.Alerts));
        Assert.Equal((0, culprit), (passed.Alerts.Count, Total(passed).Culprit));
        Assert.Empty((await nights.NightAsync(_ => 150)).Changes);
    }

    [Fact]
    public async Task A_suspicion_that_is_confirmed_after_its_commit_was_reverted_fails_no_night()
    {
        await nights.NightAsync(_ => 100);
        Commit(107);
        await BrieflyAsync();

        Assert.False((await nights.NightAsync(_ => 100)).HasRegression);
    }

    [Fact]
    public async Task Each_case_that_begins_to_hang_has_its_own_culprit()
    {
        await nights.NightAsync(_ => 100);
        await nights.NightAsync(_ => 100);
        var first = await nights.NightAsync(id => new Behaviour(100) { Hangs = id.Case == "a" });
        var second = await nights.NightAsync(_ => new Behaviour(100) { Hangs = true });

        Assert.Equal(
            ["a 2", "b 3"],
            first.Changes.Concat(second.Changes).Select(change => $"{Assert.Single(change.Cases)} {change.Culprit}")
        );
    }

    [Fact]
    public async Task An_accepted_commit_excuses_nothing_where_it_cannot_be_compared_with_its_parent()
    {
        await nights.NightAsync(_ => 100);
        Commit(130);
        nights.History.Commit(_ => new Behaviour(130) { Hangs = true });
        nights.Accepted = [Commit(130)];

        Assert.True((await nights.MeasureAsync()).HasRegression);
    }

    private static Change Total(NightSummary night) => Assert.Single(night.Changes, change => change.Metric == "total");

    private string Commit(params double[] times) => times.Select(time => nights.History.Commit(_ => time)).ToList()[^1];

    /// <summary>Two launches, which prove no small change.</summary>
    private async Task<NightSummary> BrieflyAsync()
    {
        var (options, plan) = (nights.Options, nights.Plan);
        (nights.Options, nights.Plan) = (options with { Budget = TimeSpan.Zero }, plan with { Launches = 2 });
        var night = await nights.MeasureAsync();
        (nights.Options, nights.Plan) = (options, plan);
        return night;
    }
}
