using System.Diagnostics;
using FlyDiag.Cli.Output;
using FlyDiag.Workflows.Programs;
using FlyDiag.Workflows.Revisions;

namespace FlyDiag.Cli.Tests;

/// <summary>Which paths lead into the checkout, and what becomes of them.</summary>
public sealed class ProgramPathTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public ProgramPathTests()
    {
        folder.Write("app/bin/serve", "");
        folder.Write("app/.cache/tool", "");
        folder.Write("app copy/serve", "");
        folder.Write("apple/serve", "");
        Directory.CreateSymbolicLink(folder.PathOf("link"), "app/bin");
    }

    public void Dispose() => folder.Dispose();

    /// <summary>~ is the folder around the checkout, and ^ its URI.</summary>
    [Theory]
    [InlineData("~/app", "/tree")]
    [InlineData("--engine=~/app/not/built.js", "--engine=/tree/not/built.js")]
    [InlineData("/usr/bin:~/app/bin:~/app", "/usr/bin:/tree/bin:/tree")]
    [InlineData("-I~/app/bin", "-I/tree/bin")]
    [InlineData("~/link/serve", "/tree/bin/serve")]
    [InlineData("^/app/a%20b.sln", "file:///tree/a%20b.sln")]
    [InlineData("~/apple/serve", null)]
    [InlineData("~/app copy/serve", null)]
    [InlineData("/mirror~/app", null)]
    [InlineData("{workspace}~/app", null)]
    [InlineData("~/app/.cache/tool", null)]
    public void Only_a_path_into_the_checkout_is_redirected(string text, string? expected)
    {
        var paths = new CheckoutPaths(folder.PathOf("app"), "/tree", folder.PathOf("app/.cache"));
        var given = text.Replace("~", folder.Root).Replace("^", new Uri(folder.Root).AbsoluteUri);

        Assert.Equal(expected ?? given, paths.Redirect(given, isShell: false));
    }

    [Fact]
    public async Task A_shell_reads_the_revisions_path_as_one_word_whatever_it_holds()
    {
        var random = new Random(7);
        var checkout = Directory.CreateTempSubdirectory("flydiag-plain-").FullName;
        var (script, expected) = ("", "");
        for (var count = 0; count < 60; count++)
        {
            var tree = $"/t{new string(random.GetItems<char>("a '\"$`\\;*é", 6))}";
            var quote = new[] { "", "'", "\"" }[count % 3];
            var line = $": \"it's\" 'a \"' \\\"; printf '%s\\n' {quote}{checkout}/x{quote}\n";
            script += new CheckoutPaths(checkout, tree, "/cache").Redirect(line, isShell: true);
            expected += $"{tree}/x\n";
        }

        Directory.Delete(checkout);
        Assert.Equal(expected, (await folder.RunAsync("sh", "-c", script)).StandardOutput);
    }

    [Fact]
    public async Task The_script_of_an_editable_Python_package_counts_as_its_source()
    {
        const string package = "env/lib/python3.11/site-packages/app-1.0.dist-info";
        var source = new Uri(folder.PathOf("app")).AbsoluteUri;
        folder.Write($"{package}/direct_url.json", $$"""{"dir_info": {"editable": true}, "url": "{{source}}"}""");
        folder.Write($"{package}/RECORD", "../../../bin/serve,sha256=,1\n");
        var start = new ProcessStartInfo("sh", [folder.Write("env/bin/serve", "echo; read -r line")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        using var process = Process.Start(start);
        await process.StandardOutput.ReadLineAsync();

        var running = RunningProcess.Of(process.Id);
        process.StandardInput.Close();

        Assert.Equal(folder.PathOf("app"), running.Program);
        Assert.Null(PythonEnvironment.SourceOf(folder.Write("env/bin/other", "")));
    }

    [Theory]
    [InlineData("node_modules/typescript/tsserver.js")]
    [InlineData("tools/helper")]
    public void A_tool_from_the_checkout_beside_the_revisions_program_is_told_and_fails_nothing(string tool)
    {
        List<string> doubts = [];
        RunningProcess[] processes = [new("/trees/a/serve.js", []), new(folder.PathOf($"app/{tool}"), [])];

        Assert.Null(new ForeignCodeCheck(["/trees/a"], ["/trees"], folder.PathOf("app")).Find(processes, doubts.Add));
        Assert.Contains(tool, Assert.Single(doubts));
    }

    [Fact]
    public void A_server_cannot_write_the_real_build_output_through_a_link_of_the_workspace()
    {
        string[] real =
        [
            folder.Write("out/built", "real"),
            folder.Write("log", "real"),
            folder.Write("target/x", "real"),
        ];
        Directory.CreateSymbolicLink(folder.PathOf("app/target"), "../out");
        Directory.CreateSymbolicLink(folder.PathOf("out/again"), folder.PathOf("out"));
        Directory.CreateSymbolicLink(folder.PathOf("app/unmade"), folder.PathOf("unmade"));
        File.CreateSymbolicLink(folder.PathOf("app/log"), "../log");
        using var scratch = new ScratchFolder();

        var copy = new WorkspaceCopy(folder.PathOf("app"), "/reports", new TerminalProgress()).Create(
            scratch.Root,
            [],
            default
        );

        foreach (
            var path in new[] { "target/again/built", "log", "../target/x" }.Select(name => Path.Combine(copy, name))
        )
        {
            Assert.Equal("real", File.ReadAllText(path));
            File.WriteAllText(path, "overwritten");
        }

        File.WriteAllText(Path.Combine(copy, "unmade"), "");
        Assert.All(real, path => Assert.Equal("real", File.ReadAllText(path)));
        Assert.False(Path.Exists(folder.PathOf("unmade")));
    }
}
