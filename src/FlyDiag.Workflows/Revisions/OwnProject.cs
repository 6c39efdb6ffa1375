namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// The locations of things in a checkout of FlyDiag.Bench itself. Old revisions are built by these paths, so the paths
/// must not change.
/// </summary>
internal static class OwnProject
{
    public const string SuiteFileName = "FlyDiag.Benchmarks.csproj";

    private const string CliFolder = "src/FlyDiag.Cli";

    /// <summary>The folder for the build output, which is the same whichever framework the revision targets.</summary>
    private const string OutputFolder = $"{CliFolder}/bin/measured";

    public static string[] BuildCommand { get; } =
    [
        "dotnet",
        "build",
        $"{CliFolder}/FlyDiag.Cli.csproj",
        "-c",
        "Release",
        "-p:OutDir=bin/measured/",
        "--nologo",
        "-v",
        "quiet",
        "-p:RunAnalyzers=false",
    ];

    /// <summary>
    /// Returns a command that copies the running tool, to be run in place of building the working tree. That is
    /// possible only if run-bench.sh has just built the tool from this checkout; otherwise returns null.
    /// </summary>
    public static string[]? CopyCommand(string checkout)
    {
        var isBuiltFromCheckout =
            Environment.GetEnvironmentVariable("FLYDIAG_BUILT_FROM") is { } source
            && Folders.ResolveLinks(source) == Folders.ResolveLinks(checkout)
            && Folders.RelativePathIfInside(
                Folders.ResolveLinks(checkout),
                Folders.ResolveLinks(AppContext.BaseDirectory)
            )
                is not null;
        if (!isBuiltFromCheckout)
        {
            return null;
        }

        return
        [
            "sh",
            "-c",
            """rm -rf "$2" && mkdir -p "$2" && cp -R "$1". "$2" """,
            // The script's name ($0) holds the time of the tool's build. Each new build thus gives a different command,
            // which a work tree does not skip as already finished.
            $"built-{File.GetLastWriteTimeUtc(Path.Combine(AppContext.BaseDirectory, ".built")).Ticks}",
            AppContext.BaseDirectory,
            OutputFolder,
        ];
    }

    public static bool IsAt(string root) => File.Exists(Path.Combine(root, CliFolder, "FlyDiag.Cli.csproj"));

    public static string[] BuiltTool(string root) => ["dotnet", Path.Combine(root, OutputFolder, "flydiag.dll")];

    /// <summary>
    /// Returns the command that starts the running tool again. The current process is either the dotnet host, which
    /// needs the assembly as an argument, or the tool's own launcher.
    /// </summary>
    public static string[] RunningTool() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, System.Reflection.Assembly.GetEntryAssembly()!.Location]
            : [Environment.ProcessPath!];

    public static string KotlinSources(string root) => Path.Combine(root, "src", "kotlin-server");

    public static string BenchmarkSuite(string root) =>
        Path.Combine(root, "bench", "FlyDiag.Benchmarks", SuiteFileName);
}
