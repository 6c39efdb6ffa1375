using System.Text.Json;
using System.Text.Json.Nodes;
using CliWrap.Buffered;
using FlyDiag.Measuring.Processes;

namespace FlyDiag.Cli.Tests;

/// <summary>
/// A user's repository whose subject is the scripted server. Each commit sets the server's script, and may break the
/// build.
/// </summary>
internal sealed class ScriptedProject : IDisposable
{
    public const string EditCase = "sample.py/edit";

    private readonly ScratchFolder cache = new();

    public ScriptedProject(string topLevel = "")
    {
        Folder.Environment["FLYDIAG_CACHE"] = cache.Root;
        Folder.Write("sample.py", Scripted.Document);
        Folder.Write(".gitignore", "built.txt\n");
        Folder.Write("script.txt", "first=2");
        Configure(topLevel);
    }

    public ScratchFolder Folder { get; } = new();

    public static JsonNode Json(BufferedCommandResult result, int exitCode)
    {
        Assert.True(
            result.ExitCode == exitCode,
            $"exit code {result.ExitCode}\n{result.StandardError}\n{result.StandardOutput}"
        );
        return JsonNode.Parse(result.StandardOutput);
    }

    public void Configure(string topLevel) =>
        Folder.Write(
            "flydiag.toml",
            $$"""
            {{topLevel}}
            [[subject]]
            name = "mine"
            language = "python"
            command = {{JsonSerializer.Serialize(Scripted.Command("@built.txt"))}}
            build = "test ! -e broken && cp script.txt built.txt"
            quiet = 0.01
            patience = 0.01
            warmup = 0.001

            [[file]]
            path = "sample.py"
            language = "python"
            line = 3
            insert = "    print({marker})"
            """
        );

    /// <summary>With a server on Node in place of the scripted one, whose work is quick to count.</summary>
    public static ScriptedProject OnNode(string topLevel = "")
    {
        Skip.If(
            ProgramPath.Find("node", Checkout.Root, null) is null && Environment.GetEnvironmentVariable("CI") != "true",
            "node is not on PATH"
        );
        var project = new ScriptedProject(topLevel) { Folder = { MeasuresAsUsual = true } };
        File.Copy(
            Checkout.PathOf("tests/FlyDiag.Cli.Tests/Fixtures/counted-server.cjs"),
            project.Folder.PathOf("server.cjs")
        );
        project.Replace("command", "['node', 'server.cjs']");
        project.Replace("build", "'true'");
        return project;
    }

    /// <summary>Gives a key of the subject another value, in TOML.</summary>
    public void Replace(string key, string value) =>
        File.WriteAllLines(
            Folder.PathOf("flydiag.toml"),
            File.ReadAllLines(Folder.PathOf("flydiag.toml"))
                .Select(line => line.StartsWith($"{key} = ", StringComparison.Ordinal) ? $"{key} = {value}" : line)
        );

    /// <summary>Sends Ctrl-C when a line of progress holds this text, and gives the standard output.</summary>
    public async Task<string> InterruptAsync(string[] arguments, string at)
    {
        using var interrupt = new CancellationTokenSource();
        var output = new System.Text.StringBuilder();
        var command = Folder
            .Command("dotnet", [ScratchFolder.FlydiagAssembly, .. arguments])
            .WithStandardOutputPipe(CliWrap.PipeTarget.ToStringBuilder(output))
            .WithStandardErrorPipe(
                CliWrap.PipeTarget.ToDelegate(line =>
                {
                    if (line.Contains(at))
                    {
                        interrupt.CancelAfter(0);
                    }
                })
            );
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            command.ExecuteAsync(CancellationToken.None, interrupt.Token)
        );
        return output.ToString();
    }

    /// <summary>A comparison's verdict on the edit.</summary>
    public static JsonNode VerdictOn(JsonNode comparison, string metric) =>
        comparison["verdicts"]
            .AsArray()
            .SingleOrDefault(one => ((string)one["case"], (string)one["metric"]) == (EditCase, metric));

    public async Task<string> GitAsync(params string[] arguments)
    {
        var result = await Folder.RunAsync(
            "git",
            [
                "-c",
                "user.name=Test",
                "-c",
                "user.email=test@example.invalid",
                "-c",
                "commit.gpgsign=false",
                .. arguments,
            ]
        );
        Assert.True(result.IsSuccess, result.StandardError);
        return result.StandardOutput.Trim();
    }

    /// <summary>A null script makes a commit that does not build.</summary>
    public async Task<string> CommitAsync(string script, string title = "A change")
    {
        if (!Directory.Exists(Folder.PathOf(".git")))
        {
            await GitAsync("init", "--quiet", "--initial-branch=main");
        }

        File.Delete(Folder.PathOf("broken"));
        Folder.Write(script is null ? "broken" : "script.txt", script ?? "");
        await GitAsync("add", "--all", "--", ".", ":!reports");
        await GitAsync("commit", "--quiet", "--allow-empty", "--message", title);
        return await GitAsync("rev-parse", "HEAD");
    }

    public async Task<ScratchFolder> CloneAsync(params string[] options)
    {
        var clone = new ScratchFolder { Environment = { ["FLYDIAG_CACHE"] = cache.Root } };
        await GitAsync("config", "uploadpack.allowFilter", "true");
        await GitAsync(["clone", "--quiet", .. options, $"file://{Folder.Root}", clone.Root]);
        return clone;
    }

    /// <summary>A script whose reply ends the sample, so that no quiet window is waited for.</summary>
    public static string Taking(int ms) => $"offer-pull no-push total={ms}";

    public async Task<JsonNode> JsonAsync(int exitCode, params string[] arguments) =>
        Json(await Folder.FlydiagAsync([.. arguments, "--json"]), exitCode);

    public void Dispose()
    {
        Folder.Dispose();
        cache.Dispose();
    }
}
