using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Blame;
using FlyDiag.Workflows.Nightly;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

/// <summary>From a suspicion to the commit that is to blame.</summary>
public sealed class HuntTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public async Task Backfill_detect_and_bisect_name_the_planted_commit()
    {
        using var project = new ScriptedProject();
        List<string> commits = [];
        for (var index = 0; index < 9; index++)
        {
            commits.Add(await project.CommitAsync(index == 4 ? null : Taking(index < 6 ? 20 : 70)));
        }

        string[] backfill =
        [
            "backfill",
            $"{commits[0]}..HEAD",
            "--filter",
            EditCase,
            "--launches",
            "1",
            "--rounds",
            "6",
            "--threshold",
            "30",
        ];
        var sparse = await project.JsonAsync(0, [.. backfill, "--steps", "2"]);
        var rest = await project.JsonAsync(3, backfill);
        var detected = await project.Folder.FlydiagAsync("detect", "--json");
        var bisected = await project.Folder.FlydiagAsync(
            "bisect",
            commits[0],
            "HEAD",
            "--filter",
            EditCase,
            "--threshold",
            "30",
            "--budget",
            "20",
            "--no-profile",
            "--json"
        );

        Assert.Equal([commits[1], commits[8]], sparse["runs"].AsArray().Select(run => (string)run["commit"]));
        Assert.Equal((2, 6), ((int)rest["skipped"], rest["runs"].AsArray().Count));
        Assert.Equal(
            "unbuilt",
            (string)rest["runs"].AsArray().Single(run => (string)run["commit"] == commits[4])["results"][0]["status"]
        );
        Assert.Contains($"\"after\": \"{commits[6]}\"", detected.StandardOutput, StringComparison.Ordinal);
        Assert.Equal(commits[6], (string)Json(bisected, 1)["commit"]);
        Assert.Contains("skipped: head unbuilt", bisected.StandardError, StringComparison.Ordinal);

        var store = new CheckpointStore(new RunStore(project.Folder.PathOf("reports"), Assert.Fail));
        var confirmed = store
            .Load()
            .ChangeSets.SelectMany(set => set.Changes)
            .Where(change => change is { Metric: "total", IsRegression: true });
        Assert.Equal(
            [commits[8], commits[6]],
            confirmed.Select(change => change.After).OrderByDescending(commits.IndexOf)
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Bisect_finds_where_a_named_metric_fell()
    {
        using var project = new ScriptedProject();
        var before = await project.CommitAsync($"{Taking(5)} megabytes=200");
        var fix = await project.CommitAsync(Taking(5));
        await project.CommitAsync(Taking(5));

        var json = await project.JsonAsync(
            1,
            "bisect",
            before,
            "HEAD",
            "--faster",
            "--gate",
            "memory",
            "--filter",
            EditCase,
            "--threshold",
            "50"
        );

        Assert.Equal(
            (fix, "memory", "faster"),
            ((string)json["commit"], (string)json["overall"]["metric"], (string)json["confirmation"]["verdict"])
        );
    }

    /// <summary>
    /// Two launches never put a ratio within a hundredth of a percent, nor prove a change of equal code.
    /// </summary>
    [Fact]
    public async Task What_could_not_be_decided_is_exit_3_for_bisect_and_for_a_strict_comparison()
    {
        using var project = new ScriptedProject();
        var good = await project.CommitAsync(Taking(40));
        await project.CommitAsync(Taking(40));
        string[] briefly = [good, "HEAD", "--filter", EditCase, "--threshold", "0.01", "--budget", "0.01"];

        var bisected = await project.JsonAsync(3, ["bisect", .. briefly]);
        var compared = await project.JsonAsync(3, ["compare", "--strict", .. briefly]);

        Assert.Null(bisected["commit"]);
        Assert.Equal("unclear", (string)compared["results"][0]["verdict"]);
    }

    [Fact]
    public async Task Bisect_finds_where_a_crash_began()
    {
        using var project = new ScriptedProject();
        var good = await project.CommitAsync(Taking(5));
        await project.CommitAsync(Taking(5));
        var culprit = await project.CommitAsync("fault=crash");
        await project.CommitAsync("fault=crash");

        var json = await project.JsonAsync(1, "bisect", good, "HEAD", "--filter", EditCase, "--budget", "1");

        Assert.Equal((culprit, "crashed"), ((string)json["commit"], (string)json["confirmation"]["head_status"]));
    }

    [Theory]
    [InlineData(new[] { 1.0, 1, 1, 2, 2, 2, 2 }, 3, new[] { 3 })]
    [InlineData(new[] { 2.0, 2, 1, 1, 1 }, 2, new[] { 2 })]
    [InlineData(new[] { 1.0, 2 }, 1, new[] { 1 })]
    [InlineData(new[] { 1.0, 0, 0, 1, 2, 0, 2 }, 4, new[] { 4 })]
    [InlineData(new[] { 1.0, 1, 0, 2, 2 }, null, new[] { 2, 3 })]
    [InlineData(new[] { 1.0, 1.2, 1.4, 1.7, 2, 2.4, 2.9 }, null, new[] { 4 })]
    public async Task Bisection_blames_one_commit_only_where_one_is_to_blame(
        double[] timesOrZeroIfBroken,
        int? culprit,
        int[] suspects
    )
    {
        MetricVerdict Compare(int before, int after) =>
            timesOrZeroIfBroken[after] / timesOrZeroIfBroken[before] is > 0 and var ratio
                ? new(
                    "s",
                    "c",
                    "total",
                    ratio > 1.05 ? Verdict.Slower
                        : ratio < 0.95 ? Verdict.Faster
                        : Verdict.Same
                )
                {
                    Ratio = new Estimate(ratio, ratio, ratio),
                }
                : new("s", "c", "total", Verdict.Failed);

        var whole = Compare(0, timesOrZeroIfBroken.Length - 1);

        var (good, bad) = await Bisection.RunAsync(new(0, timesOrZeroIfBroken.Length - 1), whole, index =>
            Task.FromResult(Compare(0, index))
        );

        Assert.Equal(suspects, Enumerable.Range(good + 1, bad - good));
        Assert.Equal(
            culprit,
            bad - good == 1 && BisectWorkflow.ObjectionTo(Compare(good, bad), whole) is null ? bad : null
        );
    }

    [Theory]
    [InlineData(1, new[] { 9 })]
    [InlineData(4, new[] { 0, 3, 6, 9 })]
    [InlineData(99, new[] { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 })]
    public void Steps_are_evenly_spaced_and_end_on_the_newest_commit(int steps, int[] expected) =>
        Assert.Equal(expected, BackfillWorkflow.EvenlySpaced([.. Enumerable.Range(0, 10)], steps));
}
