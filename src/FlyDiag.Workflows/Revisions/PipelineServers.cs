using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Kotlin;
using FlyDiag.Measuring;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Revisions;

/// <summary>The commands that start the built-in pipelines for one revision.</summary>
/// <param name="isOwn">A revision of this project brings its own pipelines; else they are the running tool's.</param>
internal sealed class PipelineServers(string root, bool isOwn, RevisionBuilds builds, IProgressListener progress)
{
    /// <summary>Of a revision of this project.</summary>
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
                .. isOwn ? OwnProject.BuiltTool(root) : OwnProject.RunningTool(),
                "serve",
                "--pipeline",
                settings.Pipeline!,
                .. project,
                .. analyzers,
            ],
            isOwn ? await builds.RunOnceAsync(BuildCommand, settings, cancellation) : null
        );
    }

    private async Task<(IReadOnlyList<string>, SubjectFailure?)> KotlinAsync(
        SubjectSettings settings,
        CancellationToken cancellation
    )
    {
        var pipeline = settings.Pipeline!;
        var project = new KotlinProject(settings.Project, settings.ClassPath);

        // The running tool's server comes first in any case: a missing Java is the user's to mend, and no failure of a
        // revision.
        var running = await KotlinServer.CommandAsync(pipeline, project, null, progress.Note, cancellation);
        try
        {
            var sources = OwnProject.KotlinSources(root);
            return (
                isOwn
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
