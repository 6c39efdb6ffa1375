using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Kotlin;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Releases;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>Either a subject that can be started, or why there is none.</summary>
internal sealed record BuiltSubject(Subject? Subject, SubjectFailure? Failure);

/// <summary>
/// One revision's files, from which subjects are built: the user's checkout as it is, a cached work tree, or a
/// published release.
/// </summary>
internal sealed class Revision(
    string root,
    string reports,
    IProgressListener progress,
    Func<ReleaseSource, Package> packageOf,
    WorkTree? tree = null
) : IDisposable
{
    private readonly Dictionary<string, SubjectFailure?> builds = [];
    private readonly HashSet<string> announced = [];
    private readonly Workspaces workspaces = new(reports, progress);

    /// <summary>Of the release that this is. Elsewhere, a package that has no <c>build</c> is at its newest.</summary>
    public string? Version { get; init; }

    public async Task<BuiltSubject> PrepareAsync(
        SubjectSettings settings,
        CaseGroup group,
        CancellationToken cancellation
    )
    {
        if (ObstacleFor(settings, group) is { } obstacle)
        {
            return new BuiltSubject(null, new SubjectFailure(CaseStatus.Unsupported, obstacle));
        }

        var fingerprint = settings.Fingerprint();
        string? release = null;
        SubjectFailure? unbuilt = null;
        if (settings.Releases is { } source && (Version is not null || settings.Build is null))
        {
            var package = packageOf(source);
            var version = Version ?? await package.NewestAsync(cancellation);
            if (Version is null && announced.Add(settings.Name))
            {
                progress.Note($"{settings.Name} is {package.Name} {version}, the newest release");
            }

            (settings, release, unbuilt) = await package.InstallAsync(version, settings, cancellation);
        }
        else if (settings.Build is { } build)
        {
            unbuilt = await BuildOnceAsync(BuildStep.InShell(build), settings, cancellation);
        }

        if (unbuilt is not null)
        {
            return new BuiltSubject(null, unbuilt);
        }

        var (command, failure) =
            settings.Command is { } given ? (given, null)
            : settings.Language == BuiltInSubjects.Kotlin ? await KotlinCommandAsync(settings.Pipeline!, cancellation)
            : await RoslynCommandAsync(settings, cancellation);
        var workspace = group.Workspace;
        if (workspace is not null && group.Apart == Scenario.Save)
        {
            try
            {
                workspace = workspaces.CopyOf(workspace, group.Cases, cancellation);
            }
            catch (Exception cause) when (cause is InputException or IOException or UnauthorizedAccessException)
            {
                failure ??= new SubjectFailure(CaseStatus.Unbuilt, cause.Message);
            }
        }
        else if (workspace is null)
        {
            workspace = workspaces.ForCorpus(settings, withSecondFile: group.Apart == Scenario.Dependent);
            failure ??= settings.Prepare is { } prepare
                ? await BuildStep.RunAsync(
                    BuildStep.InShell(prepare),
                    workspace,
                    settings.Environment,
                    progress.BuildOutput,
                    cancellation
                )
                : null;
        }

        return failure is not null
            ? new BuiltSubject(null, failure)
            : new BuiltSubject(
                new Subject
                {
                    Name = settings.Name,
                    Language = settings.Language,
                    Fingerprint = fingerprint,
                    Command = command,
                    WorkingDirectory = root,
                    ReleaseFolder = release,
                    Workspace = workspace,
                    Environment = settings.Environment,
                    InitializationOptions = settings.InitializationOptions,
                    Settings = settings.Settings,
                    Diagnostics = settings.Diagnostics,
                    IsReferenceCompiler = settings.Pipeline is not null,
                    Times = settings.Times,
                    AfterInitialized = settings.AfterInitialized,
                    Ready = settings.Ready,
                    Done = settings.Done,
                    StartupDocument = group.StartupDocument,
                    OwnsWorkspace = workspace != group.Workspace,
                },
                null
            );
    }

    public void Dispose()
    {
        tree?.Dispose();
        workspaces.Dispose();
    }

    /// <summary>What can be told without starting the subject.</summary>
    private static string? ObstacleFor(SubjectSettings settings, CaseGroup group) =>
        group.Apart switch
        {
            Scenario.Save when settings.Pipeline is not null => "a built-in pipeline does nothing on saving",
            Scenario.Dependent when settings is { Pipeline: not null, Project: null } =>
                "a built-in pipeline sees a second file only in a C# project",
            Scenario.Dependent when group.Cases.All(measured => measured.Document.Dependency is null) => group.Workspace
                is null
                ? $"the corpus for {settings.Language} has no second file"
                : "no file has a 'dependency'",
            _ => null,
        };

    /// <summary>
    /// A revision of this project brings its own pipelines; anywhere else they are the running tool's.
    /// </summary>
    private bool HasOwnPipelines => tree is not null && OwnProject.IsAt(root);

    private async Task<(IReadOnlyList<string>, SubjectFailure?)> RoslynCommandAsync(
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
                .. HasOwnPipelines ? OwnProject.BuiltTool(root) : OwnProject.RunningTool(),
                "serve",
                "--pipeline",
                settings.Pipeline!,
                .. project,
                .. analyzers,
            ],
            HasOwnPipelines ? await BuildOnceAsync(OwnProject.BuildCommand, settings, cancellation) : null
        );
    }

    private async Task<(IReadOnlyList<string>, SubjectFailure?)> KotlinCommandAsync(
        string pipeline,
        CancellationToken cancellation
    )
    {
        // The running tool's server comes first in any case: a missing Java is the user's to mend, and no failure of a
        // revision.
        var running = await KotlinServer.CommandAsync(pipeline, null, progress.Note, cancellation);
        try
        {
            return (
                HasOwnPipelines
                    ? await KotlinServer.CommandAsync(
                        pipeline,
                        OwnProject.KotlinSources(root),
                        progress.Note,
                        cancellation
                    )
                    : running,
                null
            );
        }
        catch (InputException failure)
        {
            return ([], new SubjectFailure(CaseStatus.Unbuilt, failure.Message));
        }
    }

    /// <summary>
    /// A work tree remembers a build that succeeded. One that failed is tried again next time, as the cause may have
    /// been the network.
    /// </summary>
    private async Task<SubjectFailure?> BuildOnceAsync(
        string[] command,
        SubjectSettings settings,
        CancellationToken cancellation
    )
    {
        var step = string.Join('\n', [.. command, .. settings.Environment.Select(variable => variable.ToString())]);
        if (!builds.ContainsKey(step) && tree?.IsDone(step) != true)
        {
            progress.Note($"Building {settings.Name} in {root}");
            builds[step] = await BuildStep.RunAsync(
                command,
                root,
                settings.Environment,
                progress.BuildOutput,
                cancellation
            );
            if (builds[step] is null && tree is not null)
            {
                await tree.MarkDoneAsync(step, cancellation);
            }
        }

        return builds.GetValueOrDefault(step);
    }
}
