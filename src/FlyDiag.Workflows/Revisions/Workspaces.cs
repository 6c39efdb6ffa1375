using FlyDiag.Configuration;
using FlyDiag.Corpus;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// Prepares the workspaces of one revision's subjects, and deletes the scratch folders among them when disposed.
/// </summary>
internal sealed class Workspaces(string reports, IProgressListener progress) : IDisposable
{
    private readonly Lazy<ScratchDirectory> scratch = new(() => new ScratchDirectory("work"));
    private int count;

    /// <summary>
    /// Returns the workspace for a group of cases. That is the user's own workspace if the cases write nothing to it,
    /// and otherwise a scratch folder.
    /// </summary>
    public async Task<(string? Folder, SubjectFailure? Failure)> PrepareAsync(
        SubjectSettings settings,
        CaseGroup group,
        CancellationToken cancellation
    )
    {
        var needs = group.Cases[0].Needs;
        if (group.Workspace is not { } userWorkspace)
        {
            var folder = ForCorpus(settings, withSecondFile: needs.ChangesDependency);
            var failure = settings.Prepare is { } prepare
                ? await BuildStep.RunAsync(
                    BuildStep.InShell(prepare),
                    folder,
                    settings.Environment,
                    progress.BuildOutput,
                    cancellation
                )
                : null;
            return (folder, failure);
        }

        try
        {
            return (needs.SavesFiles ? CopyOf(userWorkspace, group.Cases, cancellation) : userWorkspace, null);
        }
        catch (Exception cause) when (cause is InputException or IOException or UnauthorizedAccessException)
        {
            return (null, new SubjectFailure(CaseStatus.Unbuilt, cause.Message));
        }
    }

    /// <summary>
    /// Creates a scratch workspace for the corpus. On disk, the measured file is empty or a mere stub, so a server can
    /// know nothing of its text before the file is opened.
    /// </summary>
    private string ForCorpus(SubjectSettings settings, bool withSecondFile)
    {
        var corpus = CorpusLanguages.Find(settings.Language)!;
        var second = withSecondFile ? corpus.SecondFile : null;
        var added = second?.ProjectFiles.Append(KeyValuePair.Create(second.FileName, second.Text)) ?? [];
        var workspace = NewFolder();
        var files = corpus
            .ProjectFiles.Concat(added)
            .Concat(settings.ProjectFiles)
            .Append(KeyValuePair.Create(corpus.FileName, corpus.TextOnDisk));
        foreach (var (name, text) in files)
        {
            var path = Path.Combine(workspace, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, text);
        }

        return workspace;
    }

    private string CopyOf(string workspace, IEnumerable<Case> cases, CancellationToken cancellation)
    {
        progress.Note($"Copying {workspace}, to save files in the copy");
        return new WorkspaceCopy(workspace, reports, progress).Create(
            NewFolder(),
            cases.Select(measured => measured.Document.Path),
            cancellation
        );
    }

    public void Dispose()
    {
        if (scratch.IsValueCreated)
        {
            scratch.Value.Dispose();
        }
    }

    private string NewFolder() =>
        Directory.CreateDirectory(Path.Combine(scratch.Value.Folder, $"workspace-{++count}")).FullName;
}
