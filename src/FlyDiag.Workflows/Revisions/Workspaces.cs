using FlyDiag.Configuration;
using FlyDiag.Corpus;
using FlyDiag.Input;
using FlyDiag.Measuring;

namespace FlyDiag.Workflows.Revisions;

/// <summary>The scratch folders that one revision's subjects work in.</summary>
internal sealed class Workspaces(string reports, IProgressListener progress) : IDisposable
{
    private readonly Lazy<DirectoryInfo> scratch = new(() => Directory.CreateTempSubdirectory("flydiag-"));
    private int count;

    /// <summary>
    /// The generated file is empty on disk, so a server can know nothing of its text before it is opened.
    /// </summary>
    public string ForCorpus(SubjectSettings settings, bool withSecondFile)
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

    public string CopyOf(string workspace, IEnumerable<Case> cases, CancellationToken cancellation)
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
            TemporaryFolder.Remove(scratch.Value.FullName);
        }
    }

    private string NewFolder() => scratch.Value.CreateSubdirectory($"workspace-{++count}").FullName;
}
