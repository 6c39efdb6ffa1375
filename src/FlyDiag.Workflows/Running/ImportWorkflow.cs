using FlyDiag.Input;
using FlyDiag.Reporting;
using FlyDiag.Results.Importing;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Git;

namespace FlyDiag.Workflows.Running;

/// <summary>The workflow of the <c>import</c> command.</summary>
internal static class ImportWorkflow
{
    /// <summary>Stores the results in the files, and updates the pages.</summary>
    /// <param name="revision">
    /// The commit that was measured, for files that name none. Null means the checked-out commit.
    /// </param>
    public static async Task<IReadOnlyList<ImportedRun>> RunAsync(
        RunStore store,
        IReadOnlyList<string> paths,
        string? revision,
        CancellationToken cancellation
    )
    {
        var repository = await GitRepository.FindAsync(cancellation);
        var defaults = new ImportDefaults(await MeasuredCommitAsync(), ThisMachine.Describe())
        {
            FindCommit = FindAsync,
        };
        var imported = await Importer.ImportAsync(store, paths, defaults, cancellation);
        var commits = imported.Select(entry => entry.Run.Commit.Id).Distinct().ToList();
        if (commits.Count <= Report.ChartedCommits)
        {
            Report.Update(store, commits);
        }
        else
        {
            Report.Refresh(store, all: false, cancellation: cancellation);
        }

        return imported;

        async Task<CommitInfo?> FindAsync(string name) =>
            repository is not null && await repository.TryResolveAsync(name, cancellation) is { } id
                ? await repository.DescribeAsync(id, repository.Git, cancellation)
                : null;

        async Task<CommitInfo> MeasuredCommitAsync()
        {
            if (revision is not null)
            {
                return await FindAsync(revision)
                    ?? throw (
                        repository is null
                            ? GitRepository.NotFound()
                            : new InputException($"'{revision}' is not a commit of this repository")
                    );
            }

            var files = paths.Where(path => path.Length > 0).Select(path => Path.GetFullPath(path));
            return repository is null
                ? CommitInfo.None
                : await repository.CurrentCommitAsync([store.Root, .. files], cancellation);
        }
    }
}
