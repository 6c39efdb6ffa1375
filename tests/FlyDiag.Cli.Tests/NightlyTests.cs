using System.Text.Json.Nodes;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

public sealed class NightlyTests : IDisposable
{
    private readonly ScriptedProject project = new();

    public void Dispose() => project.Dispose();

    [Fact]
    public async Task A_regression_fails_one_night_and_a_case_that_stops_is_an_alert()
    {
        var fast = await project.CommitAsync(Taking(20));
        await NightAsync(0);
        var slow = await project.CommitAsync(Taking(70));

        var regression = Assert.Single((await NightAsync(1))["regressions"].AsArray());

        Assert.Equal((fast, slow), ((string)regression["before"], (string)regression["after"]));
        Assert.True(File.Exists(project.Folder.PathOf($"reports/commits/{slow}/index.html")));
        Assert.Contains(
            "- Regression: mine on",
            File.ReadAllText(project.Folder.PathOf("reports/night.md")),
            StringComparison.Ordinal
        );
        Assert.Empty((await NightAsync(0))["rulings"].AsArray());

        await project.CommitAsync("fault=crash");
        Assert.Contains(
            $"stopped producing results after {slow[..8]}",
            (string)Assert.Single((await NightAsync(3))["alerts"].AsArray()),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task An_accepted_slowdown_is_not_compared_even_between_two_nights()
    {
        await project.CommitAsync(Taking(20));
        await NightAsync(0);
        project.Configure($"accepted = ['{(await project.CommitAsync(Taking(70)))[..8]}']");
        await project.CommitAsync(Taking(70));

        Assert.Empty((await NightAsync(0))["rulings"].AsArray());
    }

    [Fact]
    public async Task A_slow_night_that_the_pairs_do_not_confirm_passes()
    {
        // The script is outside the repository, like a busy machine: it slows whichever revision is measured.
        using var machine = new ScratchFolder();
        project.Folder.Environment["MACHINE_SCRIPT"] = machine.Write("script.txt", Taking(20));
        var config = project.Folder.PathOf("flydiag.toml");
        File.WriteAllText(
            config,
            File.ReadAllText(config).Replace("cp script.txt", "cp \\\"$MACHINE_SCRIPT\\\"", StringComparison.Ordinal)
        );
        await project.CommitAsync("");
        await NightAsync(0);
        machine.Write("script.txt", Taking(70));
        await project.CommitAsync("");

        Assert.Equal("same", (string)Assert.Single((await NightAsync(0))["rulings"].AsArray())["result"]["verdict"]);
    }

    private Task<JsonNode> NightAsync(int exitCode) =>
        project.JsonAsync(
            exitCode,
            "nightly",
            "--filter",
            EditCase,
            "--launches",
            "1",
            "--rounds",
            "12",
            "--threshold",
            "30",
            "--markdown",
            "reports/night.md"
        );
}
