using System.Text.Json.Nodes;
using FlyDiag.Configuration;

namespace FlyDiag.Cli.Tests;

public sealed class InitTests
{
    [Theory]
    [InlineData("package.json package-lock.json", "node out/server.js", "npm ci && npm run compile")]
    [InlineData("package.json yarn.lock", "node out/server.js", "yarn install && yarn run compile")]
    [InlineData("package.json", "node_modules/.bin/other-server --stdio", null)]
    [InlineData("package.json", "other-server --stdio", null)]
    [InlineData("Cargo.toml package.json", "target/release/server", "cargo build --release")]
    [InlineData("go.mod", "./bin/server", "go build -o ./bin/server .")]
    [InlineData("A.csproj", "dotnet bin/Debug/net10.0/A.dll", "dotnet build -c Debug")]
    [InlineData("Makefile", "/usr/bin/clangd", null)]
    public void A_build_is_proposed_only_for_the_projects_own_server(string files, string command, string? build)
    {
        using var folder = new ScratchFolder();
        Array.ForEach(files.Split(' '), name => folder.Write(name, """{"scripts": {"compile": "tsc"}}"""));

        Assert.Equal(build, ProjectBuild.Propose(folder.Root, command.Split(' ')));
    }

    [SkippableFact]
    public async Task A_server_is_built_for_its_trial_only_if_it_does_not_exist_yet()
    {
        using var project = ScriptedProject.OnNode();
        project.Folder.Write(
            "package.json",
            """{"scripts": {"build": "mkdir -p out && cp server.cjs out && echo built >> builds.txt"}}"""
        );
        project.Folder.Environment["npm_config_audit"] = "false";
        project.Folder.Environment["npm_config_update_notifier"] = "false";

        foreach (var config in new[] { "fresh.toml", "built.toml" })
        {
            string[] arguments = ["init", "sample.py", "--no-check", "--config", config];
            var result = await project.Folder.FlydiagAsync([.. arguments, "--", "node", "out/server.cjs"]);

            Assert.True(result.IsSuccess, result.StandardError);
            Assert.Equal(["built"], File.ReadAllLines(project.Folder.PathOf("builds.txt")));
        }
    }

    [Fact]
    public async Task Settings_join_the_presets_and_git_is_offered_to_ignore_the_reports()
    {
        using var folder = new ScratchFolder();
        await folder.RunAsync("git", "init", "--quiet");
        const string Settings = """{"validate": "probe", "a.b": {"list": [1.5, true, "é\"\n😀"]}}""";

        var told = await folder.FlydiagAsync("init", "--preset", "eslint", "--no-check", "--settings", Settings);
        folder.Write(".gitignore", "/reports/");
        var ignored = await folder.FlydiagAsync("init", "--config", "other.toml");
        var refused = await folder.FlydiagAsync(
            "init",
            "--config",
            "null.toml",
            "--preset",
            "eslint",
            "--settings",
            """{"a": null}"""
        );

        var written = ConfigReader.Read(folder.PathOf("flydiag.toml")).Subjects[0].Settings;
        Assert.All(JsonNode.Parse(Settings).AsObject(), given =>
            Assert.Equal(given.Value.ToJsonString(), written[given.Key].ToJsonString())
        );
        Assert.NotNull(written["problems"]);
        Assert.Contains("echo /reports/ >> .gitignore", told.StandardOutput);
        Assert.DoesNotContain(".gitignore", ignored.StandardOutput);
        Assert.Equal((2, false), (refused.ExitCode, File.Exists(folder.PathOf("null.toml"))));
    }
}
