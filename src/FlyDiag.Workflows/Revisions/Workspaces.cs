using FlyDiag.Configuration;
using FlyDiag.Corpus;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>The scratch folders that one revision's subjects work in.</summary>
internal sealed class Workspaces(string reports, IProgressListener progress) : IDisposable
{
    private readonly Lazy<ScratchDirectory> scratch = new(() => new ScratchDirectory("work"));
    private int count;

    /// <summary>The user's own workspace where nothing is written to it, and else a scratch folder.</summary>
    public async Task<(string? Folder, SubjectFailure? Failure)> PrepareAsync(
        SubjectSettings settings,
        CaseGroup group,
        CancellationToken cancellation
    )
    {
        var needs = group.Cases[0].Needs;
        if (group.Workspace is not { } own)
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
            return (needs.SavesFiles ? CopyOf(own, group.Cases, cancellation) : own, null);
        }
        catch (Exception cause) when (cause is InputException or IOException or UnauthorizedAccessException)
        {
            return (null, new SubjectFailure(CaseStatus.Unbuilt, cause.Message));
        }
    }

    /// <summary>
    /// The generated file is empty on disk, so a server can know nothing of its text before it is opened.
    /// </summary>
    private string ForCorpus(SubjectSettings settings, bool withSecondFile)
    {
        var corpus = CorpusLanguages.Find(settings.Language)!;
        var second = withSecondFile ? corpus.SecondFile : null;
        var added = second?.ProjectFiles.Append(KeyValuePair.Create(second.FileName, second.Text)) ?? [];
        var workspace = NewFolder();
        foreach (
            var (name, text) in corpus
                .ProjectFiles.Concat(added)
                .Concat(settings.ProjectFiles)
                .Append(KeyValuePair.Create(corpus.FileName, corpus.TextOnDisk))
        )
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
