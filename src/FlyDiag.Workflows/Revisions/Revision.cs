using FlyDiag.Configuration;
using FlyDiag.Input.Caching;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Programs;
using FlyDiag.Workflows.Releases;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>Either a subject that can be started, or the failure that prevents it.</summary>
internal sealed record BuiltSubject(Subject? Subject, SubjectFailure? Failure)
{
    /// <summary>
    /// The subject's commit ID or release version, or null if the subject comes from files that may change.
    /// </summary>
    public string? Revision { get; init; }
}

/// <summary>
/// Builds or installs the subjects of one revision from their settings. The revision is the user's checkout as it is, a
/// work tree in the cache, or a published release.
/// </summary>
internal sealed class Revision(string root, UserCheckout checkout, WorkTree? tree = null) : IDisposable
{
    private readonly RevisionBuilds builds = new(root, tree, checkout.Context.Progress);
    private readonly Workspaces workspaces = new(checkout.Context.Reports, checkout.Context.Progress);

    public string Root => root;

    /// <summary>
    /// The version, if this revision is a release. In any other revision, a subject that names a package and has no
    /// <c>build</c> runs the package's newest release.
    /// </summary>
    public string? Version { get; init; }

    /// <summary>The commit ID, if this revision is a commit without uncommitted changes.</summary>
    public string? CommitId { get; init; }

    /// <summary>The build that an earlier run of flydiag left in the work tree, or null if there is none.</summary>
    public OlderBuild? OlderBuild { get; init; }

    /// <summary>The fingerprint of the sources in the work tree, or the version of a release.</summary>
    public string? Sources => tree?.Record.Changes.Fingerprint() ?? Version;

    /// <inheritdoc cref="WorkTree.Warnings"/>
    public IReadOnlyList<string> Warnings => tree?.Warnings ?? [];

    /// <summary>
    /// Whether this is a revision of FlyDiag.Bench itself, whose pipelines must then be built from it.
    /// </summary>
    private bool HasOwnPipelines => tree is not null && OwnProject.IsAt(root);

    private PipelineServers Pipelines =>
        new(root, HasOwnPipelines, builds, checkout.Context.Progress)
        {
            // Uncommitted code reuses the checkout's binaries where it can, and a commit is always built.
            BuildCommand = (CommitId is null ? OwnProject.CopyCommand(checkout.Root) : null) ?? OwnProject.BuildCommand,
        };

    /// <summary>
    /// Builds or installs a subject, checks that its files exist, and prepares its workspace for a group of cases.
    /// </summary>
    public async Task<BuiltSubject> PrepareAsync(
        SubjectSettings settings,
        CaseGroup group,
        CancellationToken cancellation
    )
    {
        if (Obstacles.For(settings, group) is { } obstacle)
        {
            return new BuiltSubject(null, new SubjectFailure(CaseStatus.Unsupported, obstacle));
        }

        var fingerprint = settings.Fingerprint();
        settings = Redirected(settings);
        InstalledSubject? release = null;
        SubjectFailure? failure = null;
        if (settings.Releases is not null && (Version is not null || settings.Build is null))
        {
            release = await checkout.Context.Packages.InstallAsync(settings, Version, cancellation);
            (settings, failure) = (release.Settings, release.Failure);
        }
        else if (settings.Build is { } build)
        {
            failure = await builds.RunOnceAsync(BuildStep.InShell(build), settings, cancellation);
        }

        var command = settings.Command;
        if (failure is null && command is null)
        {
            (command, failure) = await Pipelines.CommandAsync(settings, cancellation);
        }

        var check = new ProgramCheck(settings, checkout, tree?.Root, release);
        failure ??= check.BeforeLaunch();

        string? workspace = null;
        if (failure is null)
        {
            (workspace, failure) = await workspaces.PrepareAsync(settings, group, cancellation);
        }

        return failure is not null
            ? new BuiltSubject(null, failure)
            : new BuiltSubject(
                new Subject
                {
                    Name = settings.Name,
                    Language = settings.Language,
                    Fingerprint = fingerprint,
                    Command = command!,
                    WorkingDirectory = root,
                    ReleaseFolder = release?.Folder,
                    OwnFolders = release is null
                        ? OwnFolders.OfFiles(settings, root, HasOwnPipelines)
                        : OwnFolders.OfRelease(release),
                    Workspace = workspace!,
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
                    CheckProgram = check.AfterLaunch,
                },
                null
            )
            {
                Revision = Version ?? CommitId,
            };
    }

    public void Dispose()
    {
        tree?.Dispose();
        workspaces.Dispose();
    }

    /// <summary>
    /// Returns the settings with their paths into the checkout redirected to the work tree. The settings of
    /// FlyDiag.Bench's own pipelines are left alone unless they have a <c>build</c>. Their paths then name prebuilt
    /// analyzers, which are fixed input, so every revision uses the checkout's copy.
    /// </summary>
    private SubjectSettings Redirected(SubjectSettings settings) =>
        tree is null || (HasOwnPipelines && settings is { Pipeline: not null, Build: null })
            ? settings
            : new CheckoutPaths(checkout.Root, root, Cache.OfUser.Root).Redirect(settings);
}
