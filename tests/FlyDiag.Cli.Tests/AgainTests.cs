using System.Text.Json.Nodes;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

/// <summary>What a second try takes over from the first.</summary>
public sealed class AgainTests
{
    private static readonly string[] Work = WorkTests.Work;

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task The_working_tree_is_built_on_its_last_build_unless_that_failed()
    {
        using var project = OnNode();
        using var log = new ScratchFolder();
        var build = $"(test -e built.txt && echo again || echo afresh) >> '{log.PathOf("builds")}'; touch built.txt";
        project.Replace("build", System.Text.Json.JsonSerializer.Serialize($"{build}; test ! -e broken"));
        await project.CommitAsync("extra=0");

        foreach (
            var (script, exitCode) in new[]
            {
                ("extra=0.1", 0),
                ("extra=5", 1),
                ("extra=5", 1),
                (null, 3),
                ("extra=0.2", 0),
            }
        )
        {
            File.Delete(project.Folder.PathOf("broken"));
            project.Folder.Write(script is null ? "broken" : "script.txt", script ?? "");
            await project.JsonAsync(exitCode, ["compare", "HEAD", .. Work]);
        }

        Assert.Equal(["afresh", "afresh", "again", "again", "afresh"], File.ReadAllLines(log.PathOf("builds")));
        Assert.False(File.Exists(project.Folder.PathOf("built.txt")));
    }
}

public sealed class ContinueTests
{
    [SkippableFact]
    public async Task An_interrupted_comparison_is_printed_and_continued_but_not_on_other_files()
    {
        using var project = OnNode();
        await project.CommitAsync("wait=5");
        project.Folder.Write("script.txt", "wait=5 extra=0");
        string[] compare = ["compare", "HEAD", "--filter", EditCase, "--measure", "time", "--threshold", "50"];

        var cut = JsonNode.Parse(await project.InterruptAsync([.. compare, "--json"], at: "launch 2"));
        var continued = await project.JsonAsync(0, [.. compare, "--budget", "0.01", "--continue"]);
        project.Folder.Write("script.txt", "wait=5 extra=0.0");
        var other = await project.Folder.FlydiagAsync([.. compare, "--budget", "0.01", "--continue", "--json"]);

        Assert.True((bool)cut["partial"]);
        Assert.Equal(LaunchesOf(cut) + 2, LaunchesOf(continued));
        Assert.Equal(2, LaunchesOf(Json(other, 0)));
        Assert.Contains("starts afresh", other.StandardError);
        Assert.Contains("a verdict needs two launches, which will take about", other.StandardError);

        static int LaunchesOf(JsonNode comparison) => (int)VerdictOn(comparison, "total")["launches"];
    }

    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData("nothing")]
    [InlineData("build")]
    [InlineData("environment")]
    [InlineData("ignored file")]
    [InlineData("cache")]
    public async Task A_change_to_anything_that_is_built_or_measured_starts_afresh(string changed)
    {
        using var project = OnNode();
        await project.CommitAsync("wait=5");
        await project.CommitAsync("wait=5");
        string[] compare =
        [
            "compare",
            "HEAD^",
            "HEAD",
            "--filter",
            EditCase,
            "--measure",
            "time",
            "--threshold",
            "500",
        ];
        compare = [.. compare, "--budget", "0.01", "--markdown", "pr.md", "--continue"];
        await project.JsonAsync(0, compare);
        switch (changed)
        {
            case "build":
                project.Replace("build", "'echo'");
                break;
            case "environment":
                project.Folder.Environment["NODE_ENV"] = "production";
                break;
            case "ignored file":
                project.Folder.Write("built.txt", "");
                break;
            case "cache":
                Directory.Delete(
                    Path.Combine(project.Folder.Environment["FLYDIAG_CACHE"], "worktrees"),
                    recursive: true
                );
                break;
        }

        var second = await project.JsonAsync(0, compare);

        Assert.Equal(changed == "nothing" ? 4 : 2, (int)VerdictOn(second, "total")["launches"]);
    }

    [SkippableFact]
    public async Task A_profile_places_what_grew_and_says_when_the_time_went_into_waiting()
    {
        using var project = OnNode();
        await project.CommitAsync("extra=5000");
        await project.CommitAsync("extra=20000");
        string[] profile = ["profile", EditCase, "--seconds", "4", "--against"];

        var grown = await project.JsonAsync(0, [.. profile, "HEAD^", "HEAD"]);

        var function = grown["grew"].AsArray().FirstOrDefault(one => (string)one["function"] == "planted");
        Assert.True(function?["line"] is not null, grown.ToJsonString());
        Assert.Equal(
            ("planted", "server.cjs", 11),
            ((string)function["function"], (string)function["file"], (int)function["line"])
        );

        project.Folder.Write(
            "server.cjs",
            File.ReadAllText(project.Folder.PathOf("server.cjs"))
                .Replace("process.stdout.write(", "setTimeout((...all) => process.stdout.write(...all), 900, ")
        );
        project.Folder.Write("script.txt", "extra=5000");
        var waiting = await project.JsonAsync(0, [.. profile, "HEAD^"]);

        Assert.InRange((double)waiting["waiting_ms"], 450, 10_000);
        Assert.DoesNotContain(waiting["grew"].AsArray(), one => (string)one["function"] == "usual");
    }
}
