using FlyDiag.Configuration;
using FlyDiag.Corpus;
using FlyDiag.Input;
using FlyDiag.Kotlin;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Revisions;

/// <summary>Either a subject that can be started, or why there is none.</summary>
internal sealed record BuiltSubject(Subject? Subject, SubjectFailure? Failure);

/// <summary>
/// One revision's files, from which subjects are built: the user's checkout as it is, or a cached work tree.
/// </summary>
internal sealed class Revision(string root, IProgressListener progress, WorkTree? tree = null) : IDisposable
{
    private readonly Dictionary<string, SubjectFailure?> builds = [];
    private readonly Lazy<DirectoryInfo> scratch = new(() => Directory.CreateTempSubdirectory("flydiag-"));
    private int workspaces;

    /// <param name="workspace">Null for a fresh folder with the corpus's project files.</param>
    public async Task<BuiltSubject> PrepareAsync(
        SubjectSettings settings,
        string? workspace,
        CancellationToken cancellation
    )
    {
        if (
            settings.Build is { } build
            && await BuildOnceAsync(BuildStep.InShell(build), settings, cancellation) is { } unbuilt
        )
        {
            return new BuiltSubject(null, unbuilt);
        }

        var (command, failure) =
            settings.Command is { } given ? (given, null)
            : settings.Language == BuiltInSubjects.Kotlin ? await KotlinCommandAsync(settings.Pipeline!, cancellation)
            : await RoslynCommandAsync(settings, cancellation);
        if (workspace is null)
        {
            workspace = WriteWorkspace(settings);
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
                    Fingerprint = settings.Fingerprint(),
                    Command = command,
                    WorkingDirectory = root,
                    Workspace = workspace,
                    Environment = settings.Environment,
                    InitializationOptions = settings.InitializationOptions,
                    Settings = settings.Settings,
                    Diagnostics = settings.Diagnostics,
                    IsReferenceCompiler = settings.Pipeline is not null,
                    Times = settings.Times,
                },
                null
            );
    }

    public void Dispose()
    {
        tree?.Dispose();
        if (scratch.IsValueCreated)
        {
            scratch.Value.Delete(recursive: true);
        }
    }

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

    /// <summary>The document is empty on disk, so a server can know nothing of its text before it is opened.</summary>
    private string WriteWorkspace(SubjectSettings settings)
    {
        var corpus = CorpusLanguages.Find(settings.Language)!;
        var workspace = scratch.Value.CreateSubdirectory($"workspace-{++workspaces}").FullName;
        foreach (
            var (name, text) in corpus
                .ProjectFiles.Concat(settings.ProjectFiles)
                .Append(KeyValuePair.Create(corpus.FileName, ""))
        )
        {
            var path = Path.Combine(workspace, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, text);
        }

        return workspace;
    }
}
