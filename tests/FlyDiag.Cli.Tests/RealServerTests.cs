using FlyDiag.Measuring.Processes;

namespace FlyDiag.Cli.Tests;

/// <summary>The presets that <c>init</c> writes, against the servers that tests/servers.sh installs.</summary>
[Trait("Category", "Servers")]
public sealed class RealServerTests : IDisposable
{
    private static readonly string SearchPath = string.Join(
        Path.PathSeparator,
        Checkout.PathOf("tests/servers/node_modules/.bin"),
        Checkout.PathOf("tests/.tools"),
        Environment.GetEnvironmentVariable("PATH")
    );

    private readonly ScratchFolder folder = new() { Environment = { ["PATH"] = SearchPath } };

    public void Dispose() => folder.Dispose();

    [SkippableTheory]
    [InlineData("pyright", "pyright-langserver", "", "pull")]
    [InlineData("pyright", "pyright-langserver", "diagnostics = 'push'", "push")]
    [InlineData("typescript-language-server", "typescript-language-server", "", "push")]
    [InlineData("clangd", "clangd", "", "push")]
    [InlineData("csharp-ls", "csharp-ls", "", "pull")]
    public async Task A_real_server_is_ok_in_both_scenarios(string preset, string program, string extra, string mode)
    {
        await InitAsync(preset, program, extra);

        var json = await RunAsync("--filter", "*/plain/100/*");

        Assert.Equal(
            ["open ok", "edit ok"],
            json["results"].AsArray().Select(result => $"{result["scenario"]} {result["status"]}")
        );
        Assert.Equal(mode, (string)json["subjects"][0]["diagnostics"]);
    }

    [SkippableFact]
    public async Task A_users_file_is_seen_inside_its_project()
    {
        folder.Write("my app/pyrightconfig.json", """{"extraPaths": ["lib"]}""");
        folder.Write("my app/lib/neighbour.py", "def count() -> int:\n    return 1\n");
        var source = folder.Write(
            "my app/src/é.py",
            "from neighbour import count\r\n\r\ndef f() -> str:\r\n    return count()\r\n"
        );
        var written = File.GetLastWriteTimeUtc(source);
        await InitAsync(
            "pyright",
            "pyright-langserver",
            "[[file]]\npath = 'my app/src/é.py'\nlanguage = 'python'\nline = 4\ninsert = '    print({marker})'"
        );

        var json = await RunAsync("--filter", "*/edit", "--trace");

        // Only a server that found the neighbour knows what count() returns.
        var trace = File.ReadAllText(
            Directory.GetFiles(folder.PathOf("reports/traces"), "*.jsonl", SearchOption.AllDirectories).Single()
        );
        Assert.Equal(
            ("my app/src/é.py/edit", "ok"),
            ((string)json["results"][0]["case"], (string)json["results"][0]["status"])
        );
        Assert.Contains("reportReturnType", trace, StringComparison.Ordinal);
        Assert.Equal(written, File.GetLastWriteTimeUtc(source));
    }

    private async Task InitAsync(string preset, string program, string extra)
    {
        Skip.If(
            ProgramPath.Find(program, folder.Root, SearchPath) is null
                && Environment.GetEnvironmentVariable("CI") != "true",
            $"{program} is not installed"
        );
        Assert.Equal(0, (await folder.FlydiagAsync("init", "--preset", preset)).ExitCode);
        File.AppendAllText(folder.PathOf("flydiag.toml"), $"{extra}\n");
    }

    private async Task<System.Text.Json.Nodes.JsonNode> RunAsync(params string[] arguments) =>
        ScriptedProject.Json(
            await folder.FlydiagAsync(["run", "--launches", "1", "--rounds", "2", "--json", .. arguments]),
            0
        );
}
