using System.ComponentModel;
using System.Security.Cryptography;
using System.Text;
using FlyDiag.Input;
using FlyDiag.Input.Caching;
using Microsoft.CodeAnalysis.CSharp;

namespace FlyDiag.Highlighting.Projects;

/// <summary>
/// Asks the project's own SDK which arguments it would pass to the compiler. Everything that is built for this goes to
/// the cache, and not to the project's bin and obj folders.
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

        // The cache discards an entry that is not sealed, so an interrupted build leaves nothing that is half written.
        output.Unseal();
        var argumentsFile = Path.Combine(output.Folder, "arguments.txt");
        File.Delete(argumentsFile);
        var build = await BuildAsync(project, output.Folder, cancellation);
        if (!build.IsSuccess || !File.Exists(argumentsFile))
        {
            throw new InputException($"{projectPath}: {ExplainFailure(build)}");
        }

        output.Seal(source: project);

        // The arguments name files in this folder, so it must outlive this method.
        output.KeepUntilExit();
        return CSharpCommandLineParser.Default.Parse(
            await File.ReadAllLinesAsync(argumentsFile, cancellation),
            Path.GetDirectoryName(project),
            sdkDirectory: null
        );
    }

    private static async Task<ProgramResult> BuildAsync(string project, string cache, CancellationToken cancellation)
    {
        var targets = Path.Combine(cache, TargetsFile);
        if (!File.Exists(targets) || File.ReadAllText(targets) != ReadEmbeddedTargets())
        {
            // The file is written only when it differs, because MSBuild builds every referenced project again if a
            // targets file is newer than its output.
            await File.WriteAllTextAsync(targets, ReadEmbeddedTargets(), cancellation);
        }

        string[] quietOptions = ["-nologo", "-verbosity:quiet", "-terminalLogger:off"];
        string[] noDaemonOptions = ["-nodeReuse:false", "-property:UseSharedCompilation=false"];
        var build = new ExternalProgram([
            "dotnet",
            "msbuild",
            project,
            $"-target:{Target}",
            .. quietOptions,
            .. noDaemonOptions,
        ])
        {
            Folder = Path.GetDirectoryName(project)!,

            // Paths go through the environment, where MSBuild does not split them at commas and semicolons.
            Variables = new Dictionary<string, string?>
            {
                // The .NET SDK imports the file that this property names into every project.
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

    private static string ExplainFailure(ProgramResult build)
    {
        var lines = $"{build.StandardOutput}\n{build.StandardError}".Split(
            '\n',
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );
        var error = lines.FirstOrDefault(line => line.Contains("error ", StringComparison.Ordinal))
            ?? lines.FirstOrDefault()
            ?? "the build never reached the C# compiler";
        bool Mentions(string code) => error.Contains(code, StringComparison.Ordinal);

        // NuGet's assets file is missing, lacks the framework, or names a package that is gone.
        if (Mentions("NETSDK1004") || Mentions("NETSDK1005") || Mentions("NETSDK1064"))
        {
            return "the project is not restored; run 'dotnet restore' on it first";
        }

        if (Mentions("CS1566") || Mentions("CS0006") || Mentions("CS2001") || Mentions("MSB3030"))
        {
            return $"it needs a file that only a real build writes; run 'dotnet build' on it once ({error})";
        }

        // A project of the old style does not import the targets file, so MSBuild reports that the target is missing.
        return Mentions(Target) ? "only SDK-style projects can be loaded" : $"cannot be loaded: {error}";
    }

    private static string ReadEmbeddedTargets()
    {
        using var reader = new StreamReader(
            typeof(CompilerCommandLine).Assembly.GetManifestResourceStream(TargetsFile)!
        );
        return reader.ReadToEnd();
    }
}
