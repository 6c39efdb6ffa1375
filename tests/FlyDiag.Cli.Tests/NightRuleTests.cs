using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Simulation;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.NightRules;

namespace FlyDiag.Cli.Tests;

/// <summary>Which nights fail, on a subject without noise.</summary>
public sealed class NightRuleTests
{
    private readonly SimulatedMachine machine = new(Noise.None("a", "b"), seed: 1);

    [Theory]
    [InlineData("drift", new[] { 100.0, 102, 104, 106, 108, 110, 112 }, new[] { 3, 6 })]
    [InlineData("two in a row", new[] { 100.0, 100, 130, 143, 143 }, new[] { 2, 3 })]
    [InlineData("a gain, then most of it lost", new[] { 100.0, 70, 90, 90 }, new[] { 2 })]
    [InlineData("a gain too small to move the baseline", new[] { 100.0, 96, 104, 104 }, new[] { 2 })]
    [InlineData("up and down within the threshold", new[] { 100.0, 103, 100, 103 }, new int[0])]
    public async Task A_regression_fails_one_night_whatever_the_runner(string story, double[] times, int[] failing)
    {
        var nights = new SimulatedNights(machine);
        List<int> failed = [];
        foreach (var (night, time) in times.Index())
        {
            machine.Slowness = night % 2 == 0 ? 1 : 1.5;
            failed.AddRange((await nights.NightAsync(_ => time)).HasRegression ? [night] : []);
        }

        Assert.True(failing.SequenceEqual(failed), $"{story}: {string.Join(", ", failed)}");
    }

    [Theory]
    [InlineData(new[] { 100.0, 102, 99, 140 }, 1, "3", "2")]
    [InlineData(new[] { 100.0, 100, 100, 50 }, 1, "3", "2")]
    [InlineData(new[] { 100.0, 100, 100, 140, 140 }, 2, null, "2")]
    public async Task A_backfill_blames_by_the_rule_of_a_night_and_searches_only_what_it_has_measured(
        double[] times,
        int every,
        string? culprit,
        string before
    )
    {
        var backfill = new SimulatedNights(machine) { IsBackfill = true };
        foreach (var (index, time) in times.Index())
        {
            backfill.History.Commit(_ => time);
            await (index % every == 0 ? backfill.MeasureAsync() : Task.CompletedTask);
        }

        var change = Assert.Single(backfill.Last.Changes, change => change.Metric == "total");
        Assert.Equal((culprit, before, false), (change.Culprit, change.Before, backfill.Last.Nightly));
    }

    [Fact]
    public async Task A_commit_that_also_edits_the_sample_is_held_against_the_baseline()
    {
        var nights = new SimulatedNights(machine);
        await nights.NightAsync(_ => 100);
        nights.Fingerprint = "edited";

        Assert.Equal(2, (await nights.NightAsync(_ => 150)).Regressions().Count);
        Assert.Empty((await nights.NightAsync(_ => 150)).Changes);
    }

    [Fact]
    public async Task One_cases_change_does_not_wipe_out_anothers_drift()
    {
        var nights = new SimulatedNights(machine);
        await nights.NightAsync(_ => 100);

        await nights.NightAsync(id => id.Case == "a" ? 50 : 104);

        Assert.Equal(
            ["1", "0"],
            ((string[])["a", "b"]).Select(name =>
                nights.Last.Baselines.Last(one => one.Case == name && (one.Metric ?? "total") == "total").Commit
            )
        );
        Assert.Equal("b", Assert.Single((await nights.NightAsync(id => id.Case == "a" ? 50 : 108)).Regressions()).Case);
    }

    [Theory]
    [InlineData(null, CaseStatus.Unbuilt, true)]
    [InlineData("before", CaseStatus.Wrong, true)]
    [InlineData("before", CaseStatus.Unbuilt, false)]
    [InlineData("now", CaseStatus.Timeout, false)]
    public void Only_a_case_that_the_baseline_never_answered_starts_afresh(
        string? answered,
        CaseStatus status,
        bool afresh
    )
    {
        var watch = new Watch(new(new("s", "c"), "total"), "now", new Baseline("s", "c", "old", answered));
        var failed = new MetricVerdict("s", "c", "total", Verdict.Failed)
        {
            BaseStatus = status,
            HeadStatus = CaseStatus.Ok,
        };
        var comparison = new PairedComparison(
            new CommitInfo { Id = "old" },
            new CommitInfo { Id = "new" },
            0.05,
            [failed]
        );
        var measured = new CheckedCommit(RunAt("new"), [watch], [comparison], new Dictionary<string, string>());

        Assert.Equal(afresh ? "new" : "old", BaselineRule.Next(watch, measured, [], _ => 0).Commit);
    }

    [Fact]
    public void A_baseline_that_was_rewritten_away_gives_way_to_the_nearest_ancestor_with_a_clean_run()
    {
        string[] ancestors = ["tonight", "dirty", "unmeasured", "near", "far"];
        var check = new Checkpoint
        {
            Started = default,
            Commit = new CommitInfo { Id = "gone" },
            Nightly = true,
            Baselines = [new("s", "c", "gone", "f")],
        };
        using var folder = new ScratchFolder();
        var store = new RunStore(folder.Root, Assert.Fail);
        Array.ForEach(
            [RunAt("gone"), RunAt("far"), RunAt("near"), RunAt("dirty", dirty: true), RunAt("tonight")],
            run => store.Save(run)
        );
        var finder = new BaselineFinder(
            new CommitInfo { Id = "tonight" },
            id => ancestors.Contains(id) ? ancestors.IndexOf(id) : null,
            new StoredChecks([check], []),
            isNightly: true,
            store
        );

        Assert.Equal(new Baseline("s", "c", "near", "f"), finder.Watch(new CaseId("s", "c"), "f")[0].Baseline);
        Assert.Equal(
            new Baseline("renamed", "c", "near", null),
            finder.Watch(new CaseId("renamed", "c"), "f")[0].Baseline
        );
    }

    [Fact]
    public void A_case_is_found_far_back_in_the_stored_checks_or_runs_and_past_a_damaged_file()
    {
        using var folder = new ScratchFolder();
        List<string> warnings = [];
        var store = new RunStore(folder.PathOf("reports"), warnings.Add);
        var checks = new CheckpointStore(store);
        for (var age = 50; age > 0; age--)
        {
            var run = RunAt($"c{age}");
            store.Save(
                run with
                {
                    Id = "r",
                    Results = [run.Results[0] with { Case = age >= 45 ? "run" : "c", TotalMs = new(1, 1, 1) }],
                }
            );
            var held = new Baseline("s", age >= 40 ? "checked" : "c", $"c{age}", "f");
            checks.Add(
                new Checkpoint
                {
                    Started = default,
                    Commit = run.Commit,
                    Nightly = true,
                    Baselines = [held],
                },
                []
            );
        }

        var heads = checks.LoadHeads().Checkpoints;
        File.AppendAllText(heads.Single(one => one.Commit.Id == "c40").PartlyReadFile.FullName, "}");
        var finder = new BaselineFinder(
            new CommitInfo { Id = "c0" },
            id => int.Parse(id[1..], null),
            new StoredChecks(heads, []),
            isNightly: true,
            store
        );

        Assert.Equal("c41", finder.Watch(new CaseId("s", "checked"), "f")[0].Baseline.Commit);
        Assert.Equal("c45", finder.Watch(new CaseId("s", "run"), "f")[0].Baseline.Commit);
        Assert.Equal(new Baseline("s", "new", "c1", null), finder.Watch(new CaseId("s", "new"), "f")[0].Baseline);
        Assert.Contains("is damaged", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("format-1-nights")]
    [InlineData("format-1-checks")]
    [InlineData("format-1-pairs")]
    public void A_regression_that_a_release_reported_is_not_reported_again(string sample)
    {
        var store = new RunStore(Checkout.PathOf($"tests/FlyDiag.Results.Tests/Fixtures/{sample}"), Assert.Fail);
        var stored = new CheckpointStore(store).Load();
        var change = Assert.Single(stored.ChangeSets).Changes.First(change => change.IsRegression);

        Assert.Equal(
            ("mine", "sample.py/edit", true),
            (change.Subject, Assert.Single(change.Cases), change.IsRegression)
        );
        Assert.All([change.Range.After, "later"], tonight =>
        {
            var finder = new BaselineFinder(
                new CommitInfo { Id = tonight },
                id => id == change.Range.Before ? 2 : 1,
                stored,
                isNightly: true,
                store
            );
            Assert.All(finder.Watch(change.Covers.Single().Id, "f"), watch =>
                Assert.Equal(change.Range.After, watch.Baseline.Commit)
            );
            Assert.True(ReportedRule.WasReported(change, finder.Reported, tonight));
        });
    }

    private static Run RunAt(string commit, bool dirty = false) =>
        new()
        {
            Id = commit,
            Started = default,
            Engine = Engines.Sampler,
            Commit = new CommitInfo { Id = commit, Dirty = dirty },
            Machine = ThisMachine.Describe(),
            Results =
            [
                new CaseResult
                {
                    Subject = "s",
                    Case = "c",
                    Fingerprint = "f",
                    Status = CaseStatus.Ok,
                    TotalMs = new(1, 1, 1),
                },
            ],
        };
}
