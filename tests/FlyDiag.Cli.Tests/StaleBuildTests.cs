using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

/// <summary>Nothing that an earlier command has left decides a verdict.</summary>
public sealed class StaleBuildTests
{
    private static readonly string[] Work = WorkTests.Work;

    /// <summary>
    /// The server's extra work in percent is the sum of what the build has put in out/, times a setting.
    /// </summary>
    private const string ExtraFromFiles = """
        (fs.existsSync("out") ? fs.readdirSync("out") : []).reduce((sum, name) => sum + Number(fs.readFileSync("out/" + name)), 0)
            * Number(fs.readFileSync(process.env.IGNORED))
        """;

    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData(1)]
    public async Task After_random_changes_each_verdict_is_that_of_an_empty_cache(int seed)
    {
        using var project = OnNode();
        var (random, folder) = (new Random(seed), project.Folder);
        folder.Write(
            "server.cjs",
            File.ReadAllText(folder.PathOf("server.cjs")).Replace("script.get(\"extra\")", ExtraFromFiles)
        );
        folder.Write(".gitignore", "out\nignored.txt\n");
        folder.Environment["IGNORED"] = folder.Write("ignored.txt", "1");
        folder.Write("rules/a", "10");
        folder.Write("values/10", "10");
        folder.Write("values/20", "20");
        File.CreateSymbolicLink(folder.PathOf("rules/link"), "../values/10");
        BuildLikeMake(project, factor: 1);
        await project.CommitAsync("");
        folder.Write("rules/a", "20");
        var step = 0;
        Action[] changes =
        [
            () => folder.Write($"rules/{Rule()}", $"{20 + (5 * step)}"),
            () => File.Move(folder.PathOf($"rules/{Rule()}"), folder.PathOf($"rules/a{step}")),
            TurnLink,
            () => BuildLikeMake(project, factor: 2),
            () => folder.Environment["FACTOR"] = "2",
            () => folder.Write("ignored.txt", "3"),
            () => BuildLikeMake(project, factor: 1),
        ];
        random.Shuffle(changes);
        await WorkAsync();

        foreach (var change in changes)
        {
            step++;
            change();
            if (random.Next(4) == 0)
            {
                await project.CommitAsync("");
                folder.Write("rules/b", $"{step}");
            }

            var (cache, kept) = (folder.Environment["FLYDIAG_CACHE"], await WorkAsync());
            using var empty = new ScratchFolder();
            folder.Environment["FLYDIAG_CACHE"] = empty.Root;
            var fresh = await WorkAsync();
            folder.Environment["FLYDIAG_CACHE"] = cache;

            Assert.Equal((step, (string)fresh["verdict"]), (step, (string)kept["verdict"]));
            Assert.All(["base", "head"], side => Assert.Equal(1, (double)kept[side] / (double)fresh[side], 0.002));
        }

        string Rule() => Path.GetFileName(Directory.GetFiles(folder.PathOf("rules"), "a*").Single());

        void TurnLink()
        {
            File.Delete(folder.PathOf("rules/link"));
            File.CreateSymbolicLink(folder.PathOf("rules/link"), "../values/20");
        }

        async Task<JsonNode> WorkAsync() =>
            VerdictOn(
                JsonNode.Parse((await folder.FlydiagAsync(["compare", "HEAD", "--json", .. Work])).StandardOutput),
                "work"
            );
    }

    [SkippableFact]
    public async Task A_comparison_says_that_it_uses_older_builds_and_a_night_uses_none()
    {
        using var project = OnNode();
        using var tools = new ScratchFolder();
        project.Replace("build", JsonSerializer.Serialize($"cp '{tools.Write("compiler", "extra=0")}' built.txt"));
        project.Folder.Write(
            "server.cjs",
            File.ReadAllText(project.Folder.PathOf("server.cjs")).Replace("\"script.txt\"", "\"built.txt\"")
        );
        var first = await project.CommitAsync("");
        await project.JsonAsync(0, ["nightly", .. Work]);
        tools.Write("compiler", "extra=10");
        await project.CommitAsync("");

        var compared = await project.Folder.FlydiagAsync(["compare", "HEAD^", "HEAD", "--json", .. Work]);
        var night = await project.JsonAsync(0, ["nightly", .. Work]);

        var older = Assert.Single(Json(compared, 1)["older_builds"].AsArray());
        Assert.Equal(first, (string)older["commit"]);
        Assert.True((double)older["age_seconds"] > 0);
        Assert.Matches(@"The base uses a build from \d+ (s|min) earlier", compared.StandardOutput);
        Assert.Matches("to start clean, delete .*worktrees", compared.StandardError);
        Assert.Empty(night["changes"].AsArray());
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task What_a_killed_command_leaves_running_writes_into_no_later_tree()
    {
        using var project = OnNode();
        using var outside = new ScratchFolder();
        var (begun, go, done) = (outside.PathOf("begun"), outside.PathOf("go"), outside.PathOf("done"));
        project.Folder.Write(
            "build.sh",
            $"""
            if [ ! -e '{begun}' ]; then
              touch '{begun}'; until [ -e '{go}' ]; do sleep 0.1; done
              mkdir -p "$PWD"; echo extra=50 > "$PWD/script.txt"; touch '{done}'
            else
              touch '{go}'; until [ -e '{done}' ]; do sleep 0.1; done
            fi
            """
        );
        project.Replace("build", "'sh build.sh'");
        await project.CommitAsync("extra=0");
        await project.CommitAsync("extra=0");
        string[] compare = ["compare", "HEAD^", "HEAD", .. Work];

        await KillAsync(project, compare, () => File.Exists(begun));
        var comparison = await project.JsonAsync(0, compare);

        Assert.True(File.Exists(done));
        Assert.Equal("same", (string)VerdictOn(comparison, "work")["verdict"]);
    }

    [SkippableFact]
    public async Task The_temporary_folders_of_a_killed_command_are_removed_by_the_next()
    {
        using var project = OnNode();
        using var temporary = new ScratchFolder();
        project.Folder.StartsAfresh = true;
        project.Folder.Environment["TMPDIR"] = temporary.Root;
        var usersOwn = temporary.Write("flydiag-count-results/keep.txt", "");
        await project.CommitAsync("wait=100");

        await KillAsync(project, ["run", .. Work], () =>
            Directory.GetDirectories(temporary.Root, "flydiag-*").Length > 1
        );
        project.Folder.Write("script.txt", "");
        await project.JsonAsync(0, ["run", .. Work]);

        Assert.Equal([Path.GetDirectoryName(usersOwn)], Directory.GetFileSystemEntries(temporary.Root, "flydiag-*"));
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Every_comparison_warns_of_a_staged_bump_of_a_submodule()
    {
        using var project = OnNode();
        using var library = new ScriptedProject();
        (project.Folder.Environment["GIT_CONFIG_COUNT"], project.Folder.Environment["GIT_CONFIG_KEY_0"]) = (
            "1",
            "protocol.file.allow"
        );
        project.Folder.Environment["GIT_CONFIG_VALUE_0"] = "always";
        var older = await library.CommitAsync("old");
        await library.CommitAsync("new");
        await project.CommitAsync("");
        await project.GitAsync("submodule", "add", "--quiet", library.Folder.Root, "library");
        await project.CommitAsync("");
        await project.GitAsync("-C", "library", "checkout", "--quiet", older);
        await project.GitAsync("add", "library");

        JsonNode[] tries =
        [
            await project.JsonAsync(0, ["compare", "HEAD", .. Work]),
            await project.JsonAsync(0, ["compare", "HEAD", .. Work]),
        ];

        Assert.All(tries, json =>
            Assert.Contains("in the submodule library are not measured", json["notes"].ToJsonString())
        );
    }

    /// <summary>Like make, this build leaves old output in place, and goes by the time of a link's target.</summary>
    private static void BuildLikeMake(ScriptedProject project, int factor) =>
        project.Replace(
            "build",
            JsonSerializer.Serialize(
                "mkdir -p out; for rule in $(ls rules); do [ out/$rule -nt rules/$rule ] || "
                    + $"echo $(($(cat rules/$rule) * {factor} * ${{FACTOR:-1}})) > out/$rule; done"
            )
        );

    /// <summary>Kills the command alone, as soon as the condition holds. Its children live on.</summary>
    private static async Task KillAsync(ScriptedProject project, string[] arguments, Func<bool> isDue)
    {
        var command = project.Folder.Command("dotnet", [ScratchFolder.FlydiagAssembly, .. arguments]).ExecuteAsync();
        using var process = Process.GetProcessById(command.ProcessId);
        while (!isDue())
        {
            Assert.False(process.HasExited);
            await Task.Delay(10);
        }

        process.Kill();
        await process.WaitForExitAsync();
    }
}
