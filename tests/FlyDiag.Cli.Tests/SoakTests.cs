using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

public sealed class SoakTests
{
    [Fact]
    [Trait("Category", "Servers")]
    public async Task A_leak_fails_a_comparison_with_its_size_and_its_chart()
    {
        using var project = new ScriptedProject();
        await project.CommitAsync(Taking(1));
        await project.CommitAsync($"{Taking(1)} leak=2048");

        var json = await project.JsonAsync(1, "compare", "HEAD^", "HEAD", "--scenario", "soak", "--budget", "1");

        var leak = json["verdicts"].AsArray().Single(one => (string)one["metric"] == "leak" && one["case"] is not null);
        Assert.Equal("slower", (string)leak["verdict"]);
        Assert.InRange((double)leak["head"] / 1024, 1900, 2200);
        Assert.Single(Directory.GetFiles(project.Folder.PathOf("reports"), "soak.png", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task A_request_of_the_configuration_gates_and_only_then_has_verdicts()
    {
        using var project = new ScriptedProject("requests = ['completion']");
        await project.CommitAsync($"{Taking(1)} answer=5");
        await project.CommitAsync($"{Taking(1)} answer=100");

        var json = await project.JsonAsync(1, "compare", "HEAD^", "HEAD", "--filter", "*/edit", "--budget", "10");

        Assert.Equal("slower", (string)VerdictOn(json, "completion")["verdict"]);
        Assert.DoesNotContain(json["verdicts"].AsArray(), one => (string)one["metric"] is "hover" or "leak");
    }
}
