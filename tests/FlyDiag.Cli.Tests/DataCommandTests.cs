using System.Text.Json.Nodes;

namespace FlyDiag.Cli.Tests;

/// <summary>detect, import and export, as a user runs them.</summary>
public sealed class DataCommandTests : IDisposable
{
    private static readonly string Reports = Checkout.PathOf("tests/FlyDiag.Results.Tests/Fixtures/benchmarkdotnet");

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Detect_gives_each_files_steps_under_its_name()
    {
        folder.Write("data/slow v1.2.csv", "value\n10\n10\n10\n10\n15\n15\n15\n");
        folder.Write("spike.csv", "value\n10\n10\n10\n10\n20\n");

        var json = JsonNode.Parse(await OutputAsync("detect", "data/slow v1.2.csv", "spike.csv", "--json"));

        var step = Assert.Single(json["slow v1.2"].AsArray());
        Assert.Equal(4, (int)step["index"]);
        Assert.Equal(1.5, (double)step["ratio"], 6);
        Assert.Empty(json["spike"].AsArray());
        Assert.Equal(
            "spike: slower (+100.0%, too new to be sure) from index 4",
            (await OutputAsync("detect", "spike.csv")).Trim()
        );
    }

    [Fact]
    public async Task An_imported_history_is_searched_and_survives_export_to_another_store()
    {
        folder.Write(
            "table.csv",
            "commit,name,value\n"
                + string.Concat(new[] { 10, 10, 10, 20, 20, 20 }.Select((time, index) => $"v{index},=parse,{time}\n"))
        );
        await OutputAsync("import", "table.csv");
        await OutputAsync("export", "--format", "csv", "--output", "out/all.csv");
        await OutputAsync("import", "out/all.csv", "--reports", "copy");

        var found = await OutputAsync("detect", "--json");

        var step = Assert.Single(Assert.Single(JsonNode.Parse(found).AsObject()).Value.AsArray());
        Assert.Equal(
            (3, "v2", "v3", "=parse"),
            ((int)step["index"], (string)step["before"], (string)step["after"], (string)step["series"]["case"])
        );
        Assert.Equal(found, await OutputAsync("detect", "--json", "--reports", "copy"));
        Assert.Contains("slower (+100.0%) in v2..v3", await OutputAsync("detect"));
        Assert.Contains("| 20.0 ", await OutputAsync("export", "--format", "markdown"));
        Assert.Contains("| 10.0 ", await OutputAsync("export", "--format", "markdown", "--commit", "v1"));
    }

    [Fact]
    public async Task Reports_go_to_the_named_commit_once_and_failures_stay_out_of_bencher()
    {
        await GitAsync("init");
        await GitAsync("commit", "--allow-empty", "-m", "First");
        var first = await GitAsync("rev-parse", "HEAD");
        await GitAsync("commit", "--allow-empty", "-m", "Second");

        Assert.StartsWith("Stored 4 results ", await OutputAsync("import", Reports, "--commit", "HEAD~1"));
        Assert.StartsWith("Stored 0 results ", await OutputAsync("import", Reports, "--commit", "HEAD~1"));
        var export = await folder.FlydiagAsync("export", "--format", "bencher", "--commit", "HEAD~1");

        Assert.Contains("Demo.Text.Upper", File.ReadAllText(folder.PathOf($"reports/commits/{first}/index.html")));
        Assert.Equal(4, JsonNode.Parse(export.StandardOutput).AsObject().Count);
        Assert.Contains("Demo.Broken.Throws total is left out", export.StandardError);
    }

    [Theory]
    [InlineData("absent.csv: no such file", "detect", "absent.csv")]
    [InlineData("no column 'other'", "detect", "times.csv", "--column", "other")]
    [InlineData("also called 'times'", "detect", "times.csv", "more/times.csv")]
    [InlineData("no results in", "detect")]
    [InlineData("holds no BenchmarkDotNet report", "import", "more")]
    [InlineData("not in a git repository", "import", "times.csv", "--commit", "main")]
    [InlineData("unknown format 'xml'", "export", "--format", "xml")]
    [InlineData("no results for '../..'", "export", "--format", "csv", "--commit", "../..")]
    public async Task A_mistake_gets_one_line_and_exit_2(string cause, params string[] arguments)
    {
        folder.Write("times.csv", "value\n1\n");
        folder.Write("more/times.csv", "value\n1\n");

        var result = await folder.FlydiagAsync(arguments);

        Assert.Equal((2, ""), (result.ExitCode, result.StandardOutput));
        Assert.Contains(cause, Assert.Single(result.StandardError.Trim().Split('\n')));
    }

    private async Task<string> OutputAsync(params string[] arguments)
    {
        var result = await folder.FlydiagAsync(arguments);
        Assert.True(result.ExitCode == 0, result.StandardError);
        return result.StandardOutput;
    }

    private async Task<string> GitAsync(params string[] arguments) =>
        (
            await folder.RunAsync(
                "git",
                [
                    "-c",
                    "user.name=Test",
                    "-c",
                    "user.email=test@example.com",
                    "-c",
                    "commit.gpgsign=false",
                    .. arguments,
                ]
            )
        ).StandardOutput.Trim();
}
