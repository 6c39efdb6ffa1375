using System.Text.Json;
using System.Text.Json.Nodes;
using CliWrap.Buffered;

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
