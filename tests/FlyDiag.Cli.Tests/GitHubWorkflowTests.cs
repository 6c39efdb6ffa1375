using FlyDiag.Configuration;
using FlyDiag.Measuring.Processes;
using FlyDiag.Workflows.GitHub;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Cli.Tests;

public sealed class GitHubSetupTests
{
    [Fact]
    public async Task This_repositorys_own_workflows_come_from_the_templates()
    {
        var config = new Config(Checkout.PathOf(Config.DefaultName));
        var workload = await new WorkloadRequest(config) { IsFull = true }.ResolveAsync(Assert.Fail, default);

        Assert.All(new WorkflowFiles(config, workload, Checkout.Root, source: null).All(), file =>
            Assert.Equal(file.Value, File.ReadAllText(file.Key))
        );
    }

    [Theory]
    [InlineData("command = ['node', 'out/server.js']\nbuild = 'pnpm i'", "setup-node corepack", true, "")]
    [InlineData("command = ['python3', 'server.py']", "setup-python", false, "")]
    [InlineData("command = ['java', '-jar', 'a.jar']\nbuild = './gradlew jar'", "setup-java", true, "")]
    [InlineData("command = ['bin/server']\nbuild = 'go build -o bin/server .'", "setup-go", false, "")]
    [InlineData("command = ['no-such-server']", "", false, "no-such-server")]
    [InlineData("pipeline = 'file-scoped'\nanalyzers = ['a.dll']", "", true, "")]
    public void A_runner_gets_the_runtimes_that_the_subject_needs_and_no_others(
        string keys,
        string steps,
        bool isCounted,
        string missing
    )
    {
        using var folder = new ScratchFolder();
        var config = ConfigReader.Parse(
            folder.PathOf("flydiag.toml"),
            $"[[subject]]\nname = 's'\nlanguage = 'csharp'\n{keys}"
        );
        var runner = new RunnerSetup(config.Subjects, folder.Root);

        var found = System.Text.RegularExpressions.Regex.Matches(runner.Steps(), "setup-(?!dotnet)[a-z]+|corepack");
        Assert.Equal(
            (steps, isCounted, missing),
            (string.Join(' ', found), runner.IsCounted, string.Join(' ', runner.Missing))
        );
    }

    [Fact]
    public async Task The_workflows_pin_the_tool_and_nothing_is_overwritten()
    {
        using var project = new ScriptedProject();
        var commit = await project.CommitAsync("first=2");
        var nightly = project.Folder.Write(".github/workflows/flydiag-nightly.yml", "mine");

        var refused = await project.Folder.FlydiagAsync("init", "--github", project.Folder.Root);
        Assert.Equal(
            (2, nightly),
            (refused.ExitCode, Assert.Single(Directory.GetFiles(Path.GetDirectoryName(nightly))))
        );
        Assert.Equal("mine", File.ReadAllText(nightly));

        File.Delete(nightly);
        var written = await project.Folder.FlydiagAsync("init", "--github", project.Folder.Root);
        Assert.Contains("under Pages", written.StandardOutput);
        Assert.Contains($"COMMIT: \"{commit}\"", File.ReadAllText(nightly));
        Assert.Contains("shard: [1]", File.ReadAllText(nightly));
    }
}

/// <summary>The written workflows on real repositories, with this tool installed from this checkout's HEAD.</summary>
[Trait("Category", "Slow")]
public sealed class GitHubWorkflowTests(ScratchFolder tool) : IClassFixture<ScratchFolder>
{
    /// <summary>With these, a night soon proves that a time is the same, even on a busy machine.</summary>
    private const string Lenient = "thresholds = { first = 300, total = 300, slow_passes = 300 }\n";

    [SkippableFact]
    public async Task They_gate_a_server_on_node()
    {
        using var project = ScriptedProject.OnNode($"{Lenient}scenarios = ['edit']");

        await PlayAsync(project, slowDown: () => project.Folder.Write("script.txt", "extra=30"), withLabel: true);
    }

    [Fact]
    public async Task They_gate_an_analyzer()
    {
        using var project = new ScriptedProject { Folder = { MeasuresAsUsual = true } };
        var config = project.Folder.PathOf("flydiag.toml");
        File.Delete(config);
        project.Folder.Write(".gitignore", "bin\nobj\n");
        project.Folder.Write("My Rules/Rules.csproj", SampleAnalyzer.Project);
        project.Folder.Write("My Rules/Rule.cs", SampleAnalyzer.Source());
        await project.CommitAsync("");

        var init = await project.Folder.FlydiagAsync("init", "--analyzer", "My Rules/Rules.csproj");
        Assert.True(init.StandardOutput.Contains("It works."), init.StandardOutput + init.StandardError);
        Assert.Equal(["My Rules/bin/Release/net10.0/Rules.dll"], ConfigReader.Read(config).Subjects[0].Analyzers);
        File.WriteAllText(config, Lenient + File.ReadAllText(config).Replace(", \"csharp/plain/1000/edit\"", ""));

        const string Loop = "for (var step = 0; step < 200_000; step++) System.GC.KeepAlive(context.Symbol.Name);";
        await PlayAsync(
            project,
            slowDown: () => project.Folder.Write("My Rules/Rule.cs", SampleAnalyzer.Source(Loop)),
            withLabel: false
        );
    }

    private async Task PlayAsync(ScriptedProject project, Action slowDown, bool withLabel)
    {
        await project.CommitAsync("");
        var init = await project.Folder.FlydiagAsync("init", "--github", $"file://{Checkout.Root}");
        Assert.True(init.IsSuccess, init.StandardError);
        await CommitAsync();
        var actionlint = ProgramPath.Find(
            "actionlint",
            Checkout.Root,
            $"{Checkout.PathOf("tests/.tools/conda/bin")}:{Environment.GetEnvironmentVariable("PATH")}"
        );
        Assert.Equal("", (await project.Folder.RunAsync(actionlint ?? "actionlint")).StandardOutput);
        using var github = new WorkflowRunner(project, tool.Root);

        project.Folder.Write("README.md", "A word.");
        await CommitAsync();
        await ExpectAsync("pull-request", 0, "No change beyond");
        Assert.DoesNotContain("Fetching", github.Log);
        await ExpectAsync("nightly", 0, "Nothing to compare with yet");

        slowDown();
        var culprit = await CommitAsync();
        await ExpectAsync("pull-request", 1, "give the pull request the label");
        if (withLabel)
        {
            github.HasLabel = true;
            await ExpectAsync("pull-request", 0, "accepts this slowdown");
        }

        await ExpectAsync("nightly", 1, $"caused by {culprit[..8]}");
        Assert.Contains($"since {culprit[..8]}", File.ReadAllText(github.PathOfArtifact("pages/index.html")));
        Assert.Equal("2", await project.GitAsync("rev-list", "--count", WorkflowFiles.HistoryBranch));

        Task<string> CommitAsync() => project.CommitAsync(File.ReadAllText(project.Folder.PathOf("script.txt")));

        async Task ExpectAsync(string workflow, int exitCode, string summary)
        {
            var code = await github.RunAsync(workflow);
            Assert.True(
                code == exitCode && github.Summary.Contains(summary),
                $"{workflow} exited with {code}\n{github.Summary}\n{github.Log}"
            );
        }
    }
}
