using FlyDiag.Input;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Revisions;

/// <summary>The revisions that cases are measured against, checked out and held until disposed.</summary>
internal sealed class BaselineRevisions : IDisposable
{
    private readonly Dictionary<CaseId, string> commitOf = [];
    private readonly Dictionary<string, (CommitInfo Commit, Revision Revision)> opened = [];

    public IEnumerable<CommitInfo> Commits => opened.Values.Select(entry => entry.Commit);

    /// <exception cref="InputException">The commit's files cannot be had.</exception>
    public async Task AddAsync(
        IRevisionSource source,
        CommitInfo commit,
        IEnumerable<CaseId> cases,
        CancellationToken cancellation
    )
    {
        opened[commit.Id] = (commit, await source.OpenAsync(commit, cancellation));
        foreach (var id in cases)
        {
            commitOf[id] = commit.Id;
        }
    }

    /// <summary>Null for a case that is measured alone.</summary>
    public string? CommitOf(CaseId id) => commitOf.GetValueOrDefault(id);

    public Revision RevisionOf(string commit) => opened[commit].Revision;

    public void Dispose()
    {
        foreach (var (_, revision) in opened.Values)
        {
            revision.Dispose();
        }
    }
}
