using System.Text.Json;
using System.Text.RegularExpressions;
using CliWrap.Buffered;

namespace FlyDiag.Cli.Tests;

/// <summary>
/// Each side runs its own revision. The server's launcher notes what it finds, so no test depends on a time.
/// </summary>
public sealed class ProgramTests : IDisposable
{
    private static readonly string Serve =
        $"exec {string.Join(' ', Scripted.Command("offer-pull", "no-push").Select(word => $"'{word}'"))}";

    private readonly ScriptedProject project = new();
    private readonly ScratchFolder outside = new();

    public ProgramTests()
    {
        project.Folder.Environment["SEEN"] = outside.Write("seen", "");
        project.Folder.Write(".gitignore", "built.txt\ndist/\nnode_modules/\n");
    }

    private string[] Seen => [.. File.ReadAllLines(outside.PathOf("seen")).Distinct().Order()];

    public void Dispose()
    {
        project.Dispose();
        outside.Dispose();
    }

    [Fact]
    public async Task A_path_into_the_checkout_means_the_same_path_in_the_revision()
    {
        var root = project.Folder.Root;
        project.Folder.Environment["PATH"] = $"{root}:{Environment.GetEnvironmentVariable("PATH")}";
        var found = "\"${0%/*}/script.txt\" \"$BUILT\" \"${PATH%%:*}/script.txt\"";
        project.Folder.Write("serve.sh", $"echo $(cat {found}) >> \"$SEEN\"; {Serve}");
        Configure(
            ["sh", $"{root}/serve.sh"],
            $"build = {Quoted($"cp \"{root}/script.txt\" '{root}/built.txt'")}\n"
                + $"env = {{ BUILT = {Quoted($"{root}/built.txt")} }}"
        );
        await CommitTwoAsync();

        var result = await CompareAsync();

        Assert.True(result.ExitCode is 0 or 1, result.StandardError);
        Assert.Equal(["new new new", "old old old"], Seen);
        Assert.False(File.Exists(project.Folder.PathOf("built.txt")));
    }

    [Fact]
    public async Task A_side_that_runs_the_checkout_through_a_link_is_not_measured()
    {
        // No exec, so that the script's own process stays.
        var script = project.Folder.Write("serve.sh", $"{Serve["exec ".Length..]}; true");
        project.Folder.Environment["LINKED"] = File.CreateSymbolicLink(outside.PathOf("linked.sh"), script).FullName;
        Configure(["sh", "-c", "exec sh \"$LINKED\""]);
        await CommitTwoAsync();

        Assert.Contains($"it runs {script} from your checkout", DetailOf(await CompareAsync()));
    }

    [Fact]
    public async Task A_side_that_runs_the_other_sides_tree_is_not_measured()
    {
        project.Folder.Write("serve.sh", $"{Serve["exec ".Length..]}; true");
        project.Folder.Environment["LINKED"] = outside.PathOf("linked.sh");
        Configure(["sh", "-c", "exec sh \"$LINKED\""], "build = 'ln -sf \"$PWD/serve.sh\" \"$LINKED\"'");
        await CommitTwoAsync();

        Assert.Contains("which belongs to another revision", DetailOf(await CompareAsync()));
    }

    [Fact]
    public async Task A_build_that_installs_its_program_for_all_revisions_is_refused()
    {
        project.Folder.Write("serve.sh", Serve);
        var shared = outside.PathOf("serve.sh");
        Configure(["sh", shared], $"build = {Quoted($"cp serve.sh '{shared}'")}");
        await CommitTwoAsync();

        Assert.Contains($"'build' writes {shared}, which all revisions share", DetailOf(await CompareAsync()));
    }

    [Theory]
    [InlineData("exit 1")]
    [InlineData("kill -9 $PPID")]
    public async Task What_a_build_left_half_done_is_not_built_upon(string end)
    {
        project.Folder.StartsAfresh = true;

        // Like make, it takes a file that exists for a finished one. It never succeeds, so nothing is sampled.
        Configure(["server"], $"build = 'echo $(cat built.txt) found >> \"$SEEN\"; echo half > built.txt; {end}'");
        await CommitTwoAsync();

        await CompareAsync();
        File.WriteAllText(outside.PathOf("seen"), "");
        await CompareAsync();

        Assert.Equal(["found"], Seen);
    }

    [Fact]
    public async Task A_command_that_git_ignores_is_said_to_need_a_build()
    {
        project.Folder.Write("dist/serve.sh", Serve);
        Configure(["sh", "dist/serve.sh"]);
        await CommitTwoAsync();

        Assert.Contains("has no dist/serve.sh, and the subject has no 'build'", DetailOf(await CompareAsync()));
    }

    [Fact]
    public async Task Without_a_build_a_revision_gets_the_checkouts_packages_if_it_asks_for_the_same()
    {
        project.Folder.Write("node_modules/server/serve.sh", $"cat script.txt >> \"$SEEN\"; {Serve}");
        Configure(["sh", "node_modules/server/serve.sh"]);
        project.Folder.Write("package.json", """{"dependencies": {"server": "1"}}""");
        await project.CommitAsync("other packages\n");
        project.Folder.Write("package.json", """{"dependencies": {"server": "2"}}""");
        await CommitTwoAsync();

        var alike = await CompareAsync();
        var other = await CompareAsync("HEAD~2");

        Assert.True(alike.ExitCode is 0 or 1, alike.StandardError);
        Assert.Equal(["new", "old"], Seen);
        Assert.Contains("has no node_modules/server/serve.sh, and the subject has no 'build'", DetailOf(other));
    }

    [Fact]
    public async Task Packages_that_lead_back_into_the_checkouts_source_are_not_lent()
    {
        project.Folder.Write("packages/server/serve.sh", Serve);
        Directory.CreateDirectory(project.Folder.PathOf("node_modules/@mine"));
        Directory.CreateSymbolicLink(project.Folder.PathOf("node_modules/@mine/server"), "../../packages/server");
        Configure(["sh", "node_modules/@mine/server/serve.sh"]);
        await CommitTwoAsync();

        Assert.Contains("the subject has no 'build'", DetailOf(await CompareAsync()));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_night_builds_in_the_cache_and_a_run_says_that_it_builds_in_place()
    {
        string[] briefly = ["--filter", ScriptedProject.EditCase, "--launches", "1", "--rounds", "2"];
        await project.CommitAsync(ScriptedProject.Taking(2));

        await project.JsonAsync(0, ["nightly", .. briefly]);
        Assert.False(File.Exists(project.Folder.PathOf("built.txt")));

        var run = await project.Folder.FlydiagAsync(["run", .. briefly]);
        Assert.Contains("Building mine in place", run.StandardError);
    }

    [Theory]
    [InlineData("engine.js")]
    [InlineData("lib")]
    public async Task A_release_without_the_file_that_a_setting_names_is_unbuilt(string name)
    {
        Configure(
            ["sh", "-c", $"touch \"$0\"; {Serve}", "{release}/written.log"],
            $"versions = ['1', '2']\ninstall = ['touch', '{{release}}/{{version}}-{name}']\n"
                + $"initialization_options = {{ engine = '{{release}}/1-{name}' }}"
        );

        var result = await project.Folder.FlydiagAsync("compare", "--releases", "1", "2", "--budget", "1", "--json");

        Assert.StartsWith($"head unbuilt: mine 2 has no 1-{name}", DetailOf(result));
    }

    private static string Quoted(object value) => JsonSerializer.Serialize(value);

    private static string DetailOf(BufferedCommandResult result) =>
        (string)ScriptedProject.Json(result, 3)["results"][0]["detail"];

    private void Configure(string[] command, string rest = "")
    {
        project.Configure("scenarios = ['edit']");
        var path = project.Folder.PathOf("flydiag.toml");
        var subject = $"command = {Quoted(command)}\n{rest}";
        File.WriteAllText(path, Regex.Replace(File.ReadAllText(path), "command = .*\nbuild = .*", _ => subject));
    }

    private async Task CommitTwoAsync()
    {
        await project.CommitAsync("old\n");
        await project.CommitAsync("new\n");
    }

    private Task<BufferedCommandResult> CompareAsync(string before = "HEAD^") =>
        project.Folder.FlydiagAsync("compare", before, "HEAD", "--budget", "1", "--threshold", "500", "--json");
}
