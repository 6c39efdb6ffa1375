using System.Text.Json.Nodes;
using FlyDiag.Configuration;
using FlyDiag.Measuring.Processes;

namespace FlyDiag.Cli.Tests;

/// <summary>
/// From an empty folder to a chart with <c>init</c> and <c>run</c>, on the servers that tests/servers.sh installs.
/// </summary>
[Trait("Category", "Slow")]
public abstract class RealServers : IDisposable
{
    /// <summary>The system's programs come before rustup's stand-ins for components that it may not have.</summary>
    private static readonly string SearchPath = string.Join(
        Path.PathSeparator,
        Checkout.PathOf("tests/servers/node_modules/.bin"),
        Checkout.PathOf("tests/.tools"),
        "/usr/bin",
        Environment.GetEnvironmentVariable("PATH")
    );

    protected ScratchFolder Folder { get; } =
        new() { Environment = { ["PATH"] = SearchPath, ["CARGO_NET_OFFLINE"] = "true" } };

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected void Require(string program) =>
        Skip.If(
            ProgramPath.Find(program, Folder.Root, SearchPath) is null
                && Environment.GetEnvironmentVariable("CI") != "true",
            $"{program} is not installed"
        );

    protected async Task InitAsync(params string[] arguments)
    {
        var result = await Folder.FlydiagAsync(["init", .. arguments]);
        Assert.True(result.IsSuccess, result.StandardError);
    }

    protected void Configure(string lines) => File.AppendAllText(Folder.PathOf("flydiag.toml"), $"{lines}\n");

    protected async Task<JsonNode> RunAsync(params string[] arguments) =>
        ScriptedProject.Json(
            await Folder.FlydiagAsync(["run", "--launches", "1", "--rounds", "1", "--json", .. arguments]),
            0
        );

    protected static string ScenariosIn(JsonNode run) =>
        string.Join(
            ' ',
            run["results"]
                .AsArray()
                .Where(result => (string)result["status"] == "ok")
                .Select(result => result["scenario"])
        );
}

public sealed class PresetTests : RealServers
{
    [SkippableTheory]
    [InlineData("pyright", "open edit type fix save dependent", "pull")]
    [InlineData("typescript-language-server", "open edit type fix save dependent", "push")]
    [InlineData("tsgo", "open edit type fix save dependent", "pull")]
    [InlineData("clangd", "open edit type fix save", "push")]
    [InlineData("biome", "open edit type fix save", "push")]
    public async Task Init_finds_the_scenarios_and_run_measures_them(string preset, string scenarios, string mode)
    {
        Require(Presets.SubjectOf(preset).Command[0]);
        await InitAsync(["--", .. Presets.SubjectOf(preset).Command]);

        var run = await RunAsync("--filter", "*/plain/100/*");

        Assert.Equal((scenarios, mode), (ScenariosIn(run), (string)run["subjects"][0]["diagnostics"]));
        Assert.True(File.Exists(Folder.PathOf("reports/commits/no-git/burst.png")));
    }
}

public sealed class MorePresetTests : RealServers
{
    [SkippableTheory]
    [InlineData("pyright", "diagnostics = 'push'", "push")]
    [InlineData("basedpyright", "", "pull")]
    [InlineData("csharp-ls", "", "pull")]
    [InlineData("rust-analyzer", "", "pull")]
    [InlineData("gopls", "", "push")]
    [InlineData("oxlint", "", "pull")]
    [InlineData("eslint", "", "pull")]
    public async Task A_preset_is_ok_in_the_default_scenarios(string preset, string extra, string mode)
    {
        Require(Presets.SubjectOf(preset).Command[0]);
        await InitAsync("--preset", preset, "--no-check");
        Configure(extra);

        var run = await RunAsync("--filter", "*/plain/100/*");

        Assert.Equal(("open edit", mode), (ScenariosIn(run), (string)run["subjects"][0]["diagnostics"]));
        Assert.True(File.Exists(Folder.PathOf("reports/commits/no-git/times.png")));

        // Its package also brings a command with pyright's name.
        var server = (string)run["subjects"][0]["server"] ?? "";
        Assert.Equal(preset == "basedpyright", server.Contains("basedpyright", StringComparison.OrdinalIgnoreCase));
    }

    [SkippableFact]
    public async Task An_eslint_plug_in_is_measured_at_each_revision_and_its_rule_is_named()
    {
        Require("vscode-eslint-language-server");
        const string Rule = """
            function spin(steps) { for (let step = 0; step < steps; step++) globalThis.sum ^= step; }
            export default { rules: { slow: { create: () => ({ Program: () => spin(STEPS) }) } } };
            """;
        Folder.Write(
            "package.json",
            """{"name": "eslint-plugin-mine", "type": "module", "exports": {".": {"import": "./rules.js"}}}"""
        );
        Folder.Write("rules.js", Rule.Replace("STEPS", "1"));
        await InitAsync("--preset", "eslint-plugin", "--no-check");
        Assert.Equal("npm install", ConfigReader.Read(Folder.PathOf("flydiag.toml")).Subjects[0].Build);
        await Folder.RunAsync(
            "sh",
            "-c",
            "git init -q && git add -A && git -c user.name=Test -c user.email=test@example.invalid commit -qm Start"
        );
        Folder.Write("rules.js", Rule.Replace("STEPS", "300000"));
        Folder.Environment["FLYDIAG_CACHE"] = Folder.PathOf(".git/cache");

        var result = await Folder.FlydiagAsync("compare", "HEAD", "--measure", "work", "--filter", "*/plain/100/edit");

        Assert.True(result.ExitCode == 1, result.StandardOutput + result.StandardError);
        Assert.Contains("spin (rules.js:1)", result.StandardOutput);
    }

    [SkippableTheory]
    [InlineData("typescript-language-server")]
    [InlineData("basedpyright")]
    [InlineData("clangd")]
    [InlineData("rust-analyzer")]
    public async Task Requests_are_answered(string preset)
    {
        Require(Presets.SubjectOf(preset).Command[0]);
        await InitAsync("--preset", preset, "--no-check");
        string[] requests = ["semantic_tokens", "completion", "hover"];

        var run = await RunAsync(["--filter", "*/plain/100/edit", .. requests.Select(name => $"--request={name}")]);

        Assert.Equal("edit", ScenariosIn(run));
        Assert.All(requests, name => Assert.NotNull(run["results"][0]["metrics"][name]));
    }

    [SkippableFact]
    public async Task A_users_file_is_seen_inside_its_project()
    {
        Require("pyright-langserver");
        Folder.Write("my app/pyrightconfig.json", """{"extraPaths": ["lib"]}""");
        Folder.Write("my app/lib/neighbour.py", "def count() -> int:\n    return 1\n");
        var source = Folder.Write(
            "my app/src/é.py",
            "from neighbour import count\r\n\r\ndef f() -> str:\r\n    return count()\r\n"
        );
        var written = File.GetLastWriteTimeUtc(source);
        await InitAsync("my app/src/é.py", "--preset", "pyright", "--no-check");

        var json = await RunAsync("--filter", "*/edit", "--trace");

        // Only a server that found the neighbour knows what count() returns.
        var trace = File.ReadAllText(
            Directory.GetFiles(Folder.PathOf("reports/traces"), "*.jsonl", SearchOption.AllDirectories).Single()
        );
        Assert.Equal(
            ("my app/src/é.py/edit", "ok"),
            ((string)json["results"][0]["case"], (string)json["results"][0]["status"])
        );
        Assert.Contains("reportReturnType", trace, StringComparison.Ordinal);
        Assert.Equal(written, File.GetLastWriteTimeUtc(source));
    }

    [SkippableTheory]
    [InlineData("tsgo")]
    [InlineData("typescript-language-server")]
    public async Task A_preset_does_not_ask_npm_for_type_definitions(string preset)
    {
        Require(preset);
        Skip.If(OperatingSystem.IsWindows(), "npm is replaced by a shell script");
        var npm = Folder.Write("bin/npm", $"#!/bin/sh\necho \"$@\" >> '{Folder.PathOf("npm.log")}'\n");
        await Folder.RunAsync("chmod", "+x", npm);
        Folder.Environment["PATH"] = $"{Folder.PathOf("bin")}:{Folder.Environment["PATH"]}";
        Folder.Environment["XDG_CACHE_HOME"] = Folder.PathOf("cache");
        Folder.Write("package.json", """{"dependencies": {"lodash": "4"}}""");
        Folder.Write("a.js", "// @ts-check\nconst lodash = require('lodash');\n");
        await InitAsync("--preset", preset, "--no-check");
        var config = Folder.PathOf("flydiag.toml");
        File.WriteAllText(
            config,
            File.ReadAllText(config).Replace("\"typescript\"", "\"javascript\"", StringComparison.Ordinal)
        );
        Configure("[[file]]\npath = 'a.js'\nlanguage = 'javascript'\nline = 3\ninsert = '{marker}();'");

        Assert.Equal("edit", ScenariosIn(await RunAsync("--scenario", "edit")));
        Assert.False(File.Exists(Folder.PathOf("npm.log")));

        // tsserver takes the npm beside Node, and shows only by its cache that it did.
        Assert.False(Directory.Exists(Folder.PathOf("cache/typescript")));
    }

    [SkippableFact]
    public async Task A_server_that_falls_back_to_another_engine_has_that_among_its_warnings()
    {
        Require("typescript-language-server");
        Configure(
            "[[subject]]\nname = 'ts'\nlanguage = 'typescript'\ncommand = ['typescript-language-server', '--stdio']"
        );
        Configure("initialization_options = { disableAutomaticTypingAcquisition = true, tsserver.path = 'absent' }");

        var run = await RunAsync("--filter", "*/plain/100/edit");

        Assert.Contains(
            "ignored due to invalid path",
            run["subjects"][0]["warnings"].ToJsonString(),
            StringComparison.Ordinal
        );
    }

    [SkippableTheory]
    [InlineData("vscode-css-language-server", "a.css", "p {\n  color: red;\n}\n")]
    [InlineData("vscode-json-language-server", "a.json", "{\n  \"a\": 1\n}\n")]
    public async Task A_language_without_a_corpus_needs_one_sample_file(string program, string name, string text)
    {
        Require(program);
        Folder.Write(name, text);
        await InitAsync(name, "--no-check", "--", program, "--stdio");

        Assert.Equal("open edit", ScenariosIn(await RunAsync()));
    }

    [SkippableFact]
    public async Task Cargo_reports_a_saved_error_with_rust_analyzers_default_settings()
    {
        Require("rust-analyzer");
        Folder.Write("Cargo.toml", "[package]\nname = 'app'\nversion = '0.1.0'\nedition = '2021'\n[workspace]\n");
        Folder.Write("src/main.rs", "fn main() {\n}\n");
        Configure("[[subject]]\nname = 'default'\nlanguage = 'rust'\ncommand = ['rust-analyzer']\ntimeout = 120");
        Configure("[[file]]\npath = 'src/main.rs'\nlanguage = 'rust'\nline = 2\ninsert = '    let _ = {marker};'");

        Assert.Equal("save", ScenariosIn(await RunAsync("--scenario", "save")));
        Assert.False(Directory.Exists(Folder.PathOf("target")));
    }

    [SkippableTheory]
    [InlineData("*per-element")]
    [InlineData("*file-scoped")]
    public async Task The_built_in_pipelines_can_be_typed_into_and_fixed(string subjects)
    {
        Require("javac");

        var run = await RunAsync(
            "--subject",
            subjects,
            "--filter",
            "*/plain/100/*",
            "--scenario",
            "type",
            "--scenario",
            "fix"
        );

        Assert.Equal("type fix type fix", ScenariosIn(run));
        Assert.Equal(["csharp", "kotlin"], run["subjects"].AsArray().Select(subject => (string)subject["language"]));
    }
}
