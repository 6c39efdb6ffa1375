using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Workflows.Programs;
using FlyDiag.Workflows.Projects;

namespace FlyDiag.Workflows.Inspecting;

/// <summary>Writes the configuration for an analyzer's project, and tries it.</summary>
internal static class AnalyzerSetup
{
    /// <summary>
    /// The cases to configure. Larger files would keep a pull request waiting, since counting the work of analyzers is
    /// slow.
    /// </summary>
    private static readonly string[] Cases = ["csharp/plain/100/edit", "csharp/plain/1000/edit"];

    /// <summary>The preferred target framework, which is the only one that every host of analyzers can load.</summary>
    private const string UsualFramework = "netstandard2.0";

    public static async Task<InitResult> RunAsync(
        string path,
        string projectFile,
        IProgressListener progress,
        CancellationToken cancellation
    )
    {
        ConfigWriter.RequireAbsent(path);
        if (!File.Exists(projectFile))
        {
            throw new InputException(
                $"{projectFile}: no such file; --analyzer takes the analyzer's project, such as src/My.Analyzers.csproj"
            );
        }

        var project = await UserProject.FindAsync(
            new Config(Path.GetFullPath(path)),
            "reports",
            progress,
            cancellation
        );
        var root = Folders.ResolveLinks(project.Checkout.Root);
        var frameworks = (await PropertyAsync(projectFile, "TargetFrameworks", [], cancellation)).Split(
            ';',
            StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
        );
        var framework = frameworks.Contains(UsualFramework) ? UsualFramework : frameworks.FirstOrDefault();
        var assembly = await PropertyAsync(
            projectFile,
            "TargetPath",
            framework is null ? [] : [$"-p:TargetFramework={framework}"],
            cancellation
        );
        var quotedProject = ShellQuoting.Word(RelativePathIn(root, projectFile));
        var frameworkOption = framework is null ? "" : $" -f {ShellQuoting.Word(framework)}";
        var build = $"dotnet build {quotedProject} -c Release{frameworkOption}";
        var table = ConfigWriter.AnalyzerTable(
            Path.GetFileNameWithoutExtension(assembly),
            RelativePathIn(root, assembly),
            build
        );
        var text = ConfigWriter.Text([table], [], Cases);
        var config = ConfigReader.Parse(path, text);
        ConfigWriter.Create(path, text);

        progress.Note($"Each revision will be built with '{build}'; change 'build' if that is wrong");
        var failure = await DoctorWorkflow.TryFirstCaseAsync(
            await UserProject.FindAsync(config, "reports", progress, cancellation),
            cancellation
        );
        return new InitResult(config, failure is null ? [] : [(config.Subjects[0].Name, failure)]);
    }

    private static string RelativePathIn(string root, string path) =>
        Folders.RelativePathIfInside(root, Folders.ResolveLinks(Path.GetFullPath(path)))?.Replace('\\', '/')
        ?? throw new InputException($"{path} is outside {root}, so it would be the same at every commit");

    private static async Task<string> PropertyAsync(
        string projectFile,
        string name,
        string[] settings,
        CancellationToken cancellation
    )
    {
        string[] command =
        [
            "dotnet",
            "msbuild",
            Path.GetFullPath(projectFile),
            "-nologo",
            "-p:Configuration=Release",
            .. settings,
            $"-getProperty:{name}",
        ];
        var result = await new ExternalProgram(command).RunAsync(cancellation);
        return result.IsSuccess
            ? result.StandardOutput.Trim()
            : throw new InputException($"MSBuild cannot read {projectFile}: {result.OutputExcerpt}");
    }
}
