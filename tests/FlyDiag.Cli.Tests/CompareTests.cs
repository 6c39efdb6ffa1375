using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

/// <summary>The scripted delays differ several times over, so that a busy machine cannot blur a verdict.</summary>
public sealed class CompareTests : IDisposable
{
    private static readonly string[] Briefly = ["--filter", EditCase, "--threshold", "30%"];

    private readonly ScriptedProject project = new();

    public void Dispose() => project.Dispose();

    [Fact]
    public async Task Uncommitted_work_is_compared_without_touching_the_checkout()
    {
        await project.CommitAsync(Taking(20));
        project.Folder.Write("script.txt", "stashed");
        await project.GitAsync("stash", "--quiet");
        project.Folder.Write("staged.txt", "");
        await project.GitAsync("add", "staged.txt");
        project.Folder.Write("script.txt", Taking(70));
        var before = Snapshot();

        var json = await project.JsonAsync(1, ["compare", "HEAD", "--markdown", "reports/pr.md", .. Briefly]);

        Assert.Equal(["first slower", "total slower"], Verdicts(json));
        Assert.InRange((double)json["results"][1]["ratio"]["median"], 1.5, 4);
        Assert.Equal(before, Snapshot());
        Assert.Contains("slower", File.ReadAllText(project.Folder.PathOf("reports/pr.md")), StringComparison.Ordinal);
        Assert.Single(
            Directory.GetFiles(project.Folder.PathOf("reports/comparisons"), "*.png", SearchOption.AllDirectories)
        );
    }

    [Fact]
    public async Task Start_up_and_memory_are_reported_and_fail_only_behind_a_gate()
    {
        await project.CommitAsync(Taking(20));
        await project.CommitAsync($"{Taking(20)} startup=2500 megabytes=200");

        var json = await project.JsonAsync(1, ["compare", "HEAD^", "HEAD", "--gate", "startup,memory", .. Briefly]);

        var comparison = json.Deserialize<Comparison>(ResultJson.Options);
        var grown = comparison.Resources.Where(result => result is { Verdict: Verdict.Slower, Gated: true });
        Assert.Equal([Resource.Startup, Resource.Memory], grown.Select(result => result.Metric));
        var read = ComparisonFormat.Read(comparison);
        var ungated = read.Verdicts.Select(one => one with { Gated = one.Definition.GatesByDefault });
        Assert.False((read with { Verdicts = [.. ungated] }).HasRegression);
    }

    [Fact]
    public async Task A_revision_that_does_not_build_or_answer_has_failed_and_is_never_faster()
    {
        var sound = await project.CommitAsync(Taking(20));
        var unbuilt = await project.CommitAsync(null);
        var crashing = await project.CommitAsync("fault=crash");

        foreach (
            var (before, after, cause) in new[]
            {
                (sound, unbuilt, "head unbuilt"),
                (sound, crashing, "head crashed"),
                (unbuilt, sound, "base unbuilt"),
            }
        )
        {
            var json = await project.JsonAsync(3, ["compare", before, after, .. Briefly]);

            Assert.Equal(["first failed", "total failed"], Verdicts(json));
            Assert.StartsWith(cause, (string)json["results"][0]["detail"], StringComparison.Ordinal);
            Assert.Null(json["results"][0]["ratio"]);
            Assert.Equal(
                after == crashing,
                ((string)json["results"][0]["detail"]).EndsWith("(the base answered)", StringComparison.Ordinal)
            );
        }
    }

    [Fact]
    public async Task A_shallow_clone_with_a_detached_head_compares_and_builds_each_revision_once()
    {
        await project.CommitAsync(Taking(5));
        var slow = await project.CommitAsync(Taking(70));
        await project.CommitAsync(Taking(20));
        using var clone = new ScratchFolder
        {
            Environment = { ["FLYDIAG_CACHE"] = project.Folder.Environment["FLYDIAG_CACHE"] },
        };
        await project.GitAsync("clone", "--quiet", "--depth=2", $"file://{project.Folder.Root}", clone.Root);
        await clone.RunAsync("git", "checkout", "--quiet", "--detach");

        var first = await clone.FlydiagAsync(["compare", slow, "--json", .. Briefly]);
        var second = await clone.FlydiagAsync(["compare", slow, "--json", .. Briefly]);

        Assert.Equal(["first faster", "total faster"], Verdicts(Json(second, 0)));
        Assert.Contains("Building mine", first.StandardError, StringComparison.Ordinal);
        Assert.DoesNotContain("Building mine", second.StandardError, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("compare", "is not a commit")]
    [InlineData("backfill", "is not a range")]
    public async Task A_revision_is_never_taken_for_a_git_option(string command, string cause)
    {
        await project.CommitAsync(Taking(1));

        var result = await project.Folder.FlydiagAsync(command, "--", "--output=written.txt");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.StandardError, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(project.Folder.Root, "written*"));
    }

    private static IEnumerable<string> Verdicts(JsonNode json) =>
        json["results"].AsArray().Select(result => $"{result["metric"]} {result["verdict"]}");

    private List<(string, DateTime)> Snapshot() =>
        [
            .. Directory
                .GetFiles(project.Folder.Root, "*", SearchOption.AllDirectories)
                .Where(path => !path.StartsWith(project.Folder.PathOf("reports"), StringComparison.Ordinal))
                .Order()
                .Select(path => (path, File.GetLastWriteTimeUtc(path))),
        ];
}
