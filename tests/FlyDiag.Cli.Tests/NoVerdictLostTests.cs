using FlyDiag.Results.Storage;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

/// <summary>Real faults between a measurement and its verdict.</summary>
public sealed class NoVerdictLostTests : Nights
{
    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_night_whose_pages_cannot_be_drawn_still_fails_and_a_damaged_ruling_loses_nothing()
    {
        await Project.CommitAsync(Taking(20));
        await NightAsync(0);
        var culprit = await Project.CommitAsync(Taking(70));
        Project.Folder.Write("reports/confirmed", "a file where a folder belongs");

        await NightAsync(1);
        File.Delete(Project.Folder.PathOf("reports/confirmed"));
        File.WriteAllText(Assert.Single(Directory.GetFiles(Project.Folder.PathOf("reports/rulings"))), "[{");
        var redrawn = await Project.Folder.FlydiagAsync("report");

        Assert.Contains("is damaged", redrawn.StandardError);
        Assert.Contains($"Slower since {culprit[..8]}", File.ReadAllText(Project.Folder.PathOf("reports/index.html")));
    }

    [Fact]
    public async Task A_backfill_that_is_interrupted_before_its_verdict_measures_that_commit_again()
    {
        var fast = await Project.CommitAsync(Taking(20));
        var slow = await Project.CommitAsync(Taking(70));
        string[] backfill =
        [
            "backfill",
            "HEAD",
            "--filter",
            EditCase,
            "--launches",
            "1",
            "--rounds",
            "4",
            "--threshold",
            "30",
        ];
        var store = new RunStore(Project.Folder.PathOf("reports"), Assert.Fail);

        // A launch of the comparison, which comes after the commit's own run.
        await Project.InterruptAsync(backfill, at: "mine, launch 1");
        var partial = Assert.Single(store.Load(slow)).Partial;
        var again = await Project.JsonAsync(0, backfill);

        Assert.Equal((true, 1), (partial, (int)again["skipped"]));
        Assert.Contains(new CheckpointStore(store).Load().ChangeSets.SelectMany(set => set.Changes), change =>
            (change.Metric, change.Before, change.Culprit) == ("total", fast, slow)
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Bisect_has_printed_its_answer_when_it_begins_to_profile()
    {
        var good = await Project.CommitAsync(Taking(20));
        var culprit = await Project.CommitAsync(Taking(70));

        var output = await Project.InterruptAsync(
            ["bisect", good, "HEAD", "--filter", EditCase, "--threshold", "30"],
            at: "Profiling"
        );

        Assert.StartsWith($"This commit is to blame:\n  {culprit}", output);
    }
}
