using CliWrap;
using CliWrap.Buffered;

namespace FlyDiag.Testing;

/// <summary>
/// A temporary folder to run commands in. Its name has a space and an accent, so that every test covers such paths.
/// </summary>
public sealed class ScratchFolder : IDisposable
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(8);

    public string Root { get; } = Directory.CreateTempSubdirectory("flydiag tést ").FullName;

    public static string FlydiagAssembly => Checkout.AssemblyOf("src/FlyDiag.Cli", "flydiag");

    /// <summary>Variables for every command run here.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>
    /// Whether a command without <c>--measure</c> is left as it is. Otherwise it only takes times, because counting the
    /// scripted server would first copy the .NET runtime.
    /// </summary>
    public bool MeasuresAsUsual { get; set; }

    /// <summary>
    /// Whether each command gets a new process, as it does for a user. Otherwise a <see cref="WarmTool"/> runs it.
    /// </summary>
    public bool StartsAfresh { get; set; }

    public string PathOf(string relativePath) => Path.GetFullPath(relativePath, Root);

    public string Write(string relativePath, string text)
    {
        var path = PathOf(relativePath);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllText(path, text);
        return path;
    }

    public async Task<BufferedCommandResult> FlydiagAsync(params string[] arguments)
    {
        if (StartsAfresh || Environment.Keys.Any(IsReadAtStart))
        {
            return await RunAsync("dotnet", [FlydiagAssembly, .. arguments]);
        }

        using var deadline = new CancellationTokenSource(TimeLimit);
        var request = new WarmTool.Request(WithMeasure([FlydiagAssembly, .. arguments])[1..], Root, Environment);
        return await WarmTool.RunAsync(request, deadline.Token);
    }

    public async Task<BufferedCommandResult> RunAsync(string program, params string[] arguments)
    {
        using var deadline = new CancellationTokenSource(TimeLimit);
        return await Command(program, arguments).ExecuteBufferedAsync(System.Text.Encoding.UTF8, deadline.Token);
    }

    public Command Command(string program, params string[] arguments) =>
        Cli.Wrap(program)
            .WithArguments(WithMeasure(arguments))
            .WithWorkingDirectory(Root)
            .WithEnvironmentVariables(Environment)
            .WithValidation(CommandResultValidation.None);

    public void Dispose() => Directory.Delete(Root, recursive: true);

    /// <summary>Returns whether the runtime reads this variable only when a process starts.</summary>
    private static bool IsReadAtStart(string variable) =>
        variable.StartsWith("DOTNET_", StringComparison.Ordinal) || variable == "LC_ALL";

    private string[] WithMeasure(string[] arguments) =>
        LeavesOutWork(arguments) ? [.. arguments, "--measure", "time"] : arguments;

    private bool LeavesOutWork(string[] arguments) =>
        !MeasuresAsUsual
        && arguments is [var tool, "run" or "compare" or "bisect" or "backfill" or "nightly", ..]
        && tool == FlydiagAssembly
        && !arguments.Contains("--measure")
        && !arguments.Contains("--");
}
