namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// Where things are in a checkout of FlyDiag.Bench itself. Old revisions are built by these paths, so they must not
/// move.
/// </summary>
internal static class OwnProject
{
    public const string SuiteFileName = "FlyDiag.Benchmarks.csproj";

    private const string CliFolder = "src/FlyDiag.Cli";

    /// <summary>The output goes to a folder of its own, whatever framework the revision targets.</summary>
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
    /// What stands in for the build of a working tree that run-bench.sh has just built the running tool from; null for
    /// any other.
    /// </summary>
    public static string[]? CopyCommand(string checkout) =>
        Environment.GetEnvironmentVariable("FLYDIAG_BUILT_FROM") is { } source
        && Folders.Real(source) == Folders.Real(checkout)
        && Folders.Inside(Folders.Real(checkout), Folders.Real(AppContext.BaseDirectory)) is not null
            ?
            [
                "sh",
                "-c",
                """rm -rf "$2" && mkdir -p "$2" && cp -R "$1". "$2" """,
                // As the script's name, it makes each build a step of its own.
                $"built-{File.GetLastWriteTimeUtc(Path.Combine(AppContext.BaseDirectory, ".built")).Ticks}",
                AppContext.BaseDirectory,
                OutputFolder,
            ]
            : null;

    public static bool IsAt(string root) => File.Exists(Path.Combine(root, CliFolder, "FlyDiag.Cli.csproj"));

    public static string[] BuiltTool(string root) => ["dotnet", Path.Combine(root, OutputFolder, "flydiag.dll")];

    /// <summary>
    /// The process is either the dotnet host, which needs the assembly named, or the tool's own launcher.
    /// </summary>
    public static string[] RunningTool() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, System.Reflection.Assembly.GetEntryAssembly()!.Location]
            : [Environment.ProcessPath!];

    public static string KotlinSources(string root) => Path.Combine(root, "src", "kotlin-server");

    public static string BenchmarkSuite(string root) =>
        Path.Combine(root, "bench", "FlyDiag.Benchmarks", SuiteFileName);
}
