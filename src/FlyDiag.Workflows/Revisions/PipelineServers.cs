using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Kotlin;
using FlyDiag.Measuring;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// Provides the commands that start the built-in pipelines for one revision, and builds the pipelines if necessary.
/// </summary>
/// <param name="isOwnProject">
/// Whether the revision is one of FlyDiag.Bench itself, and so brings its own pipelines. Otherwise the running tool's
/// pipelines are used.
/// </param>
internal sealed class PipelineServers(string root, bool isOwnProject, RevisionBuilds builds, IProgressListener progress)
{
    /// <summary>The command that builds a revision of FlyDiag.Bench itself.</summary>
    public string[] BuildCommand { get; init; } = OwnProject.BuildCommand;

    public Task<(IReadOnlyList<string> Command, SubjectFailure? Failure)> CommandAsync(
        SubjectSettings settings,
        CancellationToken cancellation
    ) =>
        settings.Language == BuiltInSubjects.Kotlin
            ? KotlinAsync(settings, cancellation)
            : RoslynAsync(settings, cancellation);

    private async Task<(IReadOnlyList<string>, SubjectFailure?)> RoslynAsync(
        SubjectSettings settings,
        CancellationToken cancellation
    )
    {
        string[] project = settings.Project is { } path ? ["--project", path] : [];
        var analyzers = settings.Analyzers.SelectMany(analyzer =>
            new[] { "--analyzer", Path.GetFullPath(analyzer, root) }
        );
        return (
            [
                .. isOwnProject ? OwnProject.BuiltTool(root) : OwnProject.RunningTool(),
                "serve",
                "--pipeline",
                settings.Pipeline!,
                .. project,
                .. analyzers,
            ],
            isOwnProject ? await builds.RunOnceAsync(BuildCommand, settings, cancellation) : null
        );
    }

    private async Task<(IReadOnlyList<string>, SubjectFailure?)> KotlinAsync(
        SubjectSettings settings,
        CancellationToken cancellation
    )
    {
        var pipeline = settings.Pipeline!;
        var project = new KotlinProject(settings.Project, settings.ClassPath);

        // The running tool's server is always prepared first, outside the try block. A missing Java is then an error
        // for the user to fix, and is not recorded as a failure of the revision.
        var running = await KotlinServer.CommandAsync(pipeline, project, null, progress.Note, cancellation);
        try
        {
            var sources = OwnProject.KotlinSources(root);
            return (
                isOwnProject
                    ? await KotlinServer.CommandAsync(pipeline, project, sources, progress.Note, cancellation)
                    : running,
                null
            );
        }
        catch (InputException failure)
        {
            return ([], new SubjectFailure(CaseStatus.Unbuilt, failure.Message));
        }
    }
}
