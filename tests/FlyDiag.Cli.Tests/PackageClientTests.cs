using System.Text.Json.Nodes;
using CliWrap.Buffered;
using FlyDiag.Cli.Output;
using FlyDiag.Workflows.Releases;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

/// <summary>The oldest and the newest npm that are supported, which tests/servers.sh installs.</summary>
[Trait("Category", "Slow")]
public sealed class NpmClientTests : Releases
{
    private const string Name = NpmRegistry.Package;

    private static readonly NpmVersion[] Engines =
    [
        new("engine", "1.0.0") { Published = "2019-06-01" },
        new("engine", "1.5.0") { Published = "2023-06-01" },
    ];

    [SkippableTheory]
    [InlineData(10)]
    [InlineData(12)]
    public async Task A_release_runs_with_the_dependencies_of_its_day(int npm)
    {
        using var registry = Use(npm, [.. Engines, new(Name, "1.0.0") { Dependencies = { ["engine"] = "^1" } }]);

        Assert.Equal("ok", (string)Json(await RunAsync(), 0)["results"][0]["status"]);
        Assert.Equal("1.0.0", InstalledEngine());
    }

    [SkippableFact]
    public async Task Newer_dependencies_are_told_whenever_the_release_is_used()
    {
        using var registry = Use(12, Engines[1], new(Name, "1.0.0") { Dependencies = { ["engine"] = "^1" } });

        Json(await RunAsync(), 0);
        var cached = await RunAsync();

        Assert.Equal("1.5.0", InstalledEngine());
        Assert.DoesNotContain("Installing", cached.StandardError);
        Assert.Contains("newer dependencies than when it was published", cached.StandardError);
    }

    [SkippableFact]
    public async Task The_users_own_cutoff_still_holds()
    {
        using var registry = Use(12, new NpmVersion(Name, "1.0.0"));
        Folder.Write(".npmrc", "before=2019-01-01\n");

        Assert.Equal("unbuilt", (string)Json(await RunAsync(), 3)["results"][0]["status"]);
    }

    [SkippableFact]
    public async Task An_install_script_that_npm_blocks_is_named_and_runs_once_it_is_allowed()
    {
        using var registry = Use(12, new NpmVersion(Name, "1.0.0") { Scripts = { ["postinstall"] = "touch made" } });

        var blocked = Json(await RunAsync(), 3)["results"][0];
        Folder.Write("package.json", $$$"""{"allowScripts": {"{{{Name}}}": false}}""");
        Json(await RunAsync(), 0);
        var madeWhenDenied = File.Exists(Installed($"{Name}/made"));
        Folder.Write("package.json", $$$"""{"allowScripts": {"{{{Name}}}": true}}""");
        Json(await RunAsync(), 0);

        Assert.Equal("unbuilt", (string)blocked["status"]);
        Assert.Contains($"install script of {Name}@1.0.0", (string)blocked["detail"]);
        Assert.Equal((false, true), (madeWhenDenied, File.Exists(Installed($"{Name}/made"))));
    }

    private NpmRegistry Use(int npm, params NpmVersion[] published)
    {
        var client = Checkout.PathOf($"tests/.tools/npm-{npm}/node_modules/.bin");
        Skip.If(
            !Directory.Exists(client) && Environment.GetEnvironmentVariable("CI") != "true",
            $"npm {npm} is not installed; tests/servers.sh does that"
        );
        Assert.True(File.Exists(Path.Combine(client, "npm")));

        // npm 12 asks for a newer Node than Debian's.
        var node = Checkout.PathOf("tests/.tools/conda/bin");
        Folder.Environment["PATH"] = $"{client}:{node}:{Environment.GetEnvironmentVariable("PATH")}";
        Configure($"package = 'npm:{Name}'\ncommand = ['{Name}']");
        var registry = new NpmRegistry(published);
        registry.Serve(Folder);
        return registry;
    }

    private Task<BufferedCommandResult> RunAsync() =>
        Folder.FlydiagAsync("run", "--launches", "1", "--rounds", "2", "--json");

    /// <summary>
    /// Each policy for install scripts has an entry of its own in the cache, so this takes the newest.
    /// </summary>
    private string Installed(string path)
    {
        var entries = Directory.GetDirectories(Folder.PathOf("cache/releases"), "1.0.0-*");
        var newest = entries.SelectMany(Directory.GetDirectories).MaxBy(Directory.GetLastWriteTimeUtc);
        return Path.Combine(newest, "node_modules", path);
    }

    private string InstalledEngine() =>
        (string)JsonNode.Parse(File.ReadAllText(Installed("engine/package.json")))["version"];
}

[Trait("Category", "Slow")]
public sealed class NuGetClientTests : Releases
{
    [Fact]
    public async Task The_analyzers_of_a_dependency_are_loaded_in_the_version_that_a_project_would_get()
    {
        var rules = ("analyzers/dotnet/cs/Rules.dll", CompileAnalyzer(""));
        Pack("Test.Inner", "1.0.0", "", rules);
        Pack("Test.Inner", "2.0.0", "", rules);
        Pack("Test.Inner", "3.0.0", "", rules);
        Pack("Test.Middle", "1.0.0", Needing(("Test.Inner", "2.0.0")));
        Pack("Test.Other", "1.0.0", Needing(("Test.Inner", "1.0.0")));
        Pack("Test.Outer", "1.0.0", Needing(("Test.Middle", "0.9.0"), ("Test.Other", "1.0.0")));
        var release = Directory.CreateDirectory(Folder.PathOf("release")).FullName;
        var client = new NuGetClient("Test.Outer", isTool: false, new(Folder.Root, new TerminalProgress()));

        var installation = await client.InstallAsync(new PublishedVersion("1.0.0", false), release, default);

        Assert.Null(installation.Failure);
        Assert.Contains("Test.Middle 0.9.0 was not found", installation.Caveat);
        Assert.EndsWith(
            "test.inner/2.0.0/analyzers/dotnet/cs/Rules.dll",
            Assert.Single(AnalyzerPackage.AnalyzersIn(release))
        );
    }

    [Fact]
    public async Task A_source_that_refuses_is_told_although_another_answers()
    {
        using var refusing = new LoopbackServer(_ => null, "403 Forbidden");
        Pack("Test.Rules", "1.0.0", "");
        var config = Folder.PathOf("nuget.config");
        var source = $"<add key='closed' value='{refusing.Address}index.json' allowInsecureConnections='true' />";
        File.WriteAllText(config, File.ReadAllText(config).Replace("</packageSources>", $"{source}</packageSources>"));
        Folder.Environment["no_proxy"] = "127.0.0.1";
        Folder.Write(
            "flydiag.toml",
            "[[subject]]\nname = 'r'\npipeline = 'file-scoped'\npackage = 'nuget:Test.Rules'\n"
        );

        var result = await Folder.FlydiagAsync("compare", "--releases", "2.0.0");

        Assert.Contains("versions of Test.Rules may be missing", result.StandardError);
        Assert.Contains(refusing.Address, result.StandardError);
    }

    private static string Needing(params (string Name, string Version)[] packages) =>
        "<dependencies>"
        + string.Concat(packages.Select(one => $"<dependency id='{one.Name}' version='{one.Version}' />"))
        + "</dependencies>";
}
