using FlyDiag.Measuring.Processes;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

public sealed class SoakTests
{
    [Fact]
    [Trait("Category", "Slow")]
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

    [Fact]
    public async Task A_head_whose_replies_are_empty_has_failed_and_gained_nothing()
    {
        using var project = new ScriptedProject("requests = ['hover']");
        await project.CommitAsync($"{Taking(100)} answer=100");
        await project.CommitAsync($"{Taking(1)} answer=0 empty-answers");

        var json = await project.JsonAsync(3, "compare", "HEAD^", "HEAD", "--filter", "*/edit", "--budget", "10");

        var verdicts = json["verdicts"].AsArray();
        var onHover = verdicts.Where(one => (string)one["metric"] == "hover").Select(one => (string)one["detail"]);
        Assert.Equal("the head sent only empty replies, and the base answered", string.Join('\n', onHover));
        Assert.Equal("empty_replies", (string)VerdictOn(json, "total")["flags"][0]["kind"]);
        Assert.StartsWith("this is no gain", (string)VerdictOn(json, "total")["detail"]);
        Assert.DoesNotContain(verdicts, one => (string)one["verdict"] == "faster");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Reading_further_into_a_mapped_file_is_no_leak()
    {
        using var project = new ScriptedProject();
        await project.CommitAsync(Taking(1));
        await project.CommitAsync($"{Taking(1)} map=256");

        var json = await project.JsonAsync(0, "compare", "HEAD^", "HEAD", "--scenario", "soak", "--budget", "1");

        var leak = json["verdicts"].AsArray().Single(one => (string)one["metric"] == "leak" && one["case"] is not null);
        Assert.InRange((double)leak["head"] / 1024, 0, 128);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task A_leak_inside_the_resident_heap_of_a_JVM_is_never_the_same()
    {
        Skip.If(
            ProgramPath.Find("javac", Checkout.Root) is null && Environment.GetEnvironmentVariable("CI") != "true",
            "no JDK is installed"
        );
        using var project = new ScriptedProject();
        var server = File.ReadAllText(Checkout.PathOf("tests/FlyDiag.Cli.Tests/Fixtures/CheckingServer.java"))
            .Replace("lib.Resolver.resolve()", "KEPT.add(new byte[LEAK])");
        project.Replace(
            "command",
            "['java', '-Xms256m', '-Xmx256m', '-XX:+AlwaysPreTouch', '-cp', 'out', 'shop.CheckingServer']"
        );
        project.Replace("build", "'javac -d out CheckingServer.java'");
        foreach (var bytes in new[] { 0, 20_000 })
        {
            var fields =
                $"IMPORTS = 1, LEAK = {bytes}; static java.util.List<byte[]> KEPT = new java.util.ArrayList<>()";
            project.Folder.Write("CheckingServer.java", server.Replace("IMPORTS = 1", fields));
            await project.CommitAsync("");
        }

        var compared = await project.Folder.FlydiagAsync(
            "compare",
            "HEAD^",
            "HEAD",
            "--scenario",
            "soak",
            "--budget",
            "1"
        );

        Assert.Matches(@"soak +leak .* unclear, flagged resident_heap", compared.StandardOutput);
        Assert.Contains("resident memory cannot rule out a leak", compared.StandardOutput);
    }
}
