using System.ComponentModel;
using System.Security.Cryptography;
using System.Text;
using CliWrap;
using CliWrap.Buffered;
using FlyDiag.Input;
using Microsoft.CodeAnalysis.CSharp;

namespace FlyDiag.Highlighting.Projects;

/// <summary>
/// Asks the project's own SDK what it would pass to the compiler. Everything that this builds goes to a cache, not to
/// bin and obj.
/// </summary>
internal static class CompilerCommandLine
{
    private const string TargetsFile = "CompilerCommandLine.targets";
    private const string Target = "FlyDiagWriteArguments";

    public static async Task<CSharpCommandLineArguments> ReadAsync(string projectPath, CancellationToken cancellation)
    {
        if (!File.Exists(projectPath) || !projectPath.EndsWith(".csproj", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                Path.Exists(projectPath) ? $"{projectPath}: not a .csproj file" : $"{projectPath}: no such project file"
            );
        }

        var project = Path.GetFullPath(projectPath);
        var cache = CacheFor(project);
        using var turn = await UserCache.LockAsync(cache, cancellation);
        Directory.CreateDirectory(cache);
        var answer = Path.Combine(cache, "arguments.txt");
        File.Delete(answer);
        var build = await BuildAsync(project, cache, cancellation);
        if (!build.IsSuccess || !File.Exists(answer))
        {
            throw new InputException($"{projectPath}: {Explain(build)}");
        }

        return CSharpCommandLineParser.Default.Parse(
            await File.ReadAllLinesAsync(answer, cancellation),
            Path.GetDirectoryName(project),
            sdkDirectory: null
        );
    }

    private static async Task<BufferedCommandResult> BuildAsync(
        string project,
        string cache,
        CancellationToken cancellation
    )
    {
        var targets = Path.Combine(cache, TargetsFile);
        if (!File.Exists(targets) || File.ReadAllText(targets) != Targets())
        {
            // Only when it differs: a newer import makes every referenced project build again.
            await File.WriteAllTextAsync(targets, Targets(), cancellation);
        }

        try
        {
            // Paths go through the environment, where MSBuild does not split them at commas and semicolons.
            return await CliWrap
                .Cli.Wrap("dotnet")
                .WithArguments([
                    "msbuild",
                    project,
                    $"-target:{Target}",
                    "-nologo",
                    "-verbosity:quiet",
                    "-nodeReuse:false",
                    "-terminalLogger:off",
                    "-property:UseSharedCompilation=false",
                ])
                .WithWorkingDirectory(Path.GetDirectoryName(project)!)
                .WithEnvironmentVariables(variables =>
                    variables
                        .Set("BeforeMicrosoftNETSdkTargets", targets)
                        .Set("FlyDiagProject", project)
                        .Set("DOTNET_CLI_UI_LANGUAGE", "en")
                )
                .WithValidation(CommandResultValidation.None)
                .ExecuteBufferedAsync(Encoding.UTF8, cancellation);
        }
        catch (Win32Exception cause)
        {
            throw new InputException("loading a project needs the .NET SDK, and 'dotnet' is not on the PATH", cause);
        }
    }

    private static string Explain(BufferedCommandResult build)
    {
        var lines = $"{build.StandardOutput}\n{build.StandardError}".Split(
            '\n',
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );
        var error = lines.FirstOrDefault(line => line.Contains("error ", StringComparison.Ordinal))
            ?? lines.FirstOrDefault()
            ?? "the build never reached the C# compiler";
        bool Is(string code) => error.Contains(code, StringComparison.Ordinal);

        // NuGet's assets file is missing, lacks the framework, or names a package that is gone.
        return Is("NETSDK1004") || Is("NETSDK1005") || Is("NETSDK1064")
                ? "the project is not restored; run 'dotnet restore' on it first"
            : Is("CS1566") || Is("CS0006") || Is("CS2001") || Is("MSB3030")
                ? $"it needs a file that only a real build writes; run 'dotnet build' on it once ({error})"
            : Is(Target) ? "only SDK-style projects can be loaded"
            : $"cannot be loaded: {error}";
    }

    private static string Targets()
    {
        using var reader = new StreamReader(
            typeof(CompilerCommandLine).Assembly.GetManifestResourceStream(TargetsFile)!
        );
        return reader.ReadToEnd();
    }

    private static string CacheFor(string project) =>
        UserCache.PathOf(
            $"projects/{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(project)))[..16]}"
        );
}
