using System.Text.Json.Nodes;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

public abstract class Nights : IDisposable
{
    private protected ScriptedProject Project { get; } = new();

    public void Dispose()
    {
        Project.Dispose();
        GC.SuppressFinalize(this);
    }

    protected async Task<JsonNode> NightAsync(int exitCode, ScratchFolder folder = null)
    {
        string[] briefly =
        [
            "--filter",
            EditCase,
            "--launches",
            "1",
            "--rounds",
            "4",
            "--threshold",
            "30",
            "--no-profile",
        ];
        string[] output = ["--reports", Project.Folder.PathOf("reports"), "--markdown", "reports/night.md", "--json"];
        return Json(await (folder ?? Project.Folder).FlydiagAsync(["nightly", .. briefly, .. output]), exitCode);
    }
}

public sealed class NightlyTests : Nights
{
    [Fact]
    public async Task A_regression_fails_one_night_with_its_commit_and_a_case_that_stops_is_an_alert()
    {
        var fast = await Project.CommitAsync(Taking(20));
        await NightAsync(0);
        var culprit = await Project.CommitAsync(Taking(70), "Check twice");
        var slow = await Project.CommitAsync(Taking(70));
        Project.Folder.Environment["FLYDIAG_MACHINE"] = "another runner";

        var regression = Assert.Single((await NightAsync(1))["regressions"].AsArray());

        Assert.Equal(
            (fast, slow, culprit),
            ((string)regression["before"], (string)regression["after"], (string)regression["culprit"])
        );
        Assert.True(File.Exists(Project.Folder.PathOf($"reports/commits/{slow}/index.html")));
        Assert.Matches(
            $"- Regression: mine on .* caused by {culprit[..8]} Check twice",
            File.ReadAllText(Project.Folder.PathOf("reports/night.md"))
        );
        Assert.Empty((await NightAsync(0))["rulings"].AsArray());

        await Project.CommitAsync("fault=crash");
        Assert.Contains(
            $"stopped producing results after {slow[..8]}",
            (string)Assert.Single((await NightAsync(3))["alerts"].AsArray()),
            StringComparison.Ordinal
        );
    }
}

public sealed class NightlyBaselineTests : Nights
{
    [Fact]
    [Trait("Category", "Slow")]
    public async Task An_accepted_slowdown_passes_and_excuses_no_other()
    {
        await Project.CommitAsync(Taking(10));
        await NightAsync(0);
        var accepted = await Project.CommitAsync(Taking(35));
        Project.Configure($"accepted = ['{accepted[..8]}']");
        await Project.CommitAsync(Taking(35));
        Assert.Empty((await NightAsync(0))["rulings"].AsArray());

        var second = await Project.CommitAsync(Taking(50));
        Project.Configure($"accepted = ['{second}']");
        var unexcused = await Project.CommitAsync(Taking(150));
        Assert.Equal(unexcused, (string)Assert.Single((await NightAsync(1))["regressions"].AsArray())["culprit"]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_night_that_cannot_fetch_its_baseline_exits_3_until_it_has_checked()
    {
        var fast = await Project.CommitAsync(Taking(20));
        await Project.JsonAsync(0, "run", "--filter", EditCase, "--launches", "1", "--rounds", "2");
        var slow = await Project.CommitAsync(Taking(70));
        using (var offline = await Project.CloneAsync("--depth=1"))
        {
            await offline.RunAsync("git", "remote", "set-url", "origin", "/nowhere");
            Assert.Contains(
                "could not be fetched",
                (string)Assert.Single((await NightAsync(3, offline))["alerts"].AsArray()),
                StringComparison.Ordinal
            );
            Assert.DoesNotContain(
                "No new regression",
                File.ReadAllText(offline.PathOf("reports/night.md")),
                StringComparison.Ordinal
            );
        }

        await Project.CommitAsync(Taking(70));
        using var online = await Project.CloneAsync("--depth=1");
        var regression = Assert.Single((await NightAsync(1, online))["regressions"].AsArray());
        Assert.Equal((fast, slow), ((string)regression["before"], (string)regression["culprit"]));
    }
}
