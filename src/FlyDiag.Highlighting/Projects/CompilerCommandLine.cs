using System.ComponentModel;
using System.Security.Cryptography;
using System.Text;
using FlyDiag.Input;
using FlyDiag.Input.Caching;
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
        var name = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(project)))[..16];
        using var output = await Cache.OfUser.OpenAsync(CacheKind.Projects, name, cancellation);
        output.Unseal();
        var answer = Path.Combine(output.Folder, "arguments.txt");
        File.Delete(answer);
        var build = await BuildAsync(project, output.Folder, cancellation);
        if (!build.IsSuccess || !File.Exists(answer))
        {
            throw new InputException($"{projectPath}: {Explain(build)}");
        }

        output.Seal(source: project);
        output.KeepUntilExit();
        return CSharpCommandLineParser.Default.Parse(
            await File.ReadAllLinesAsync(answer, cancellation),
            Path.GetDirectoryName(project),
            sdkDirectory: null
        );
    }

    private static async Task<ProgramResult> BuildAsync(string project, string cache, CancellationToken cancellation)
    {
        var targets = Path.Combine(cache, TargetsFile);
        if (!File.Exists(targets) || File.ReadAllText(targets) != Targets())
        {
            // Only when it differs: a newer import makes every referenced project build again.
            await File.WriteAllTextAsync(targets, Targets(), cancellation);
        }

        string[] quietly = ["-nologo", "-verbosity:quiet", "-terminalLogger:off"];
        string[] leavingNoDaemon = ["-nodeReuse:false", "-property:UseSharedCompilation=false"];
        var build = new ExternalProgram([
            "dotnet",
            "msbuild",
            project,
            $"-target:{Target}",
            .. quietly,
            .. leavingNoDaemon,
        ])
        {
            Folder = Path.GetDirectoryName(project)!,

            // Paths go through the environment, where MSBuild does not split them at commas and semicolons.
            Variables = new Dictionary<string, string?>
            {
                ["BeforeMicrosoftNETSdkTargets"] = targets,
                ["FlyDiagProject"] = project,
                ["DOTNET_CLI_UI_LANGUAGE"] = "en",
            },
        };
        try
        {
            return await build.RunAsync(cancellation);
        }
        catch (Win32Exception cause)
        {
            throw new InputException("loading a project needs the .NET SDK, and 'dotnet' is not on the PATH", cause);
        }
    }

    private static string Explain(ProgramResult build)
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
}
