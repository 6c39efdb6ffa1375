using CliWrap;
using CliWrap.Buffered;

namespace FlyDiag.Testing;

/// <summary>
/// A temporary folder to run commands in. Its name has a space and an accent, so that every test covers such paths.
/// </summary>
public sealed class ScratchFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("flydiag tést ").FullName;

    public static string FlydiagAssembly => Checkout.AssemblyOf("src/FlyDiag.Cli", "flydiag");

    /// <summary>Variables for every command run here.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>
    /// Otherwise a command that names no measure only takes times: counting .NET first copies the runtime.
    /// </summary>
    public bool MeasuresAsUsual { get; set; }

    public string PathOf(string relativePath) => Path.GetFullPath(relativePath, Root);

    public string Write(string relativePath, string text)
    {
        var path = PathOf(relativePath);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllText(path, text);
        return path;
    }

    public Task<BufferedCommandResult> FlydiagAsync(params string[] arguments) =>
        RunAsync("dotnet", [FlydiagAssembly, .. arguments]);

    public async Task<BufferedCommandResult> RunAsync(string program, params string[] arguments)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(8));
        return await Command(program, arguments).ExecuteBufferedAsync(System.Text.Encoding.UTF8, deadline.Token);
    }

    public Command Command(string program, params string[] arguments) =>
        Cli.Wrap(program)
            .WithArguments([.. arguments, .. LeavesOutWork(arguments) ? ["--measure", "time"] : Array.Empty<string>()])
            .WithWorkingDirectory(Root)
            .WithEnvironmentVariables(Environment)
            .WithValidation(CommandResultValidation.None);

    public void Dispose() => Directory.Delete(Root, recursive: true);

    private bool LeavesOutWork(string[] arguments) =>
        !MeasuresAsUsual
        && arguments is [var tool, "run" or "compare" or "bisect" or "backfill" or "nightly", ..]
        && tool == FlydiagAssembly
        && !arguments.Contains("--measure")
        && !arguments.Contains("--");
}
