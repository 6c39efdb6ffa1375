using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// The base revisions that cases are compared with. They stay checked out until this object is disposed.
/// </summary>
internal sealed class BaselineRevisions : IDisposable
{
    private readonly Dictionary<string, IReadOnlyCollection<CaseMetric>> watchedAt = [];
    private readonly Dictionary<string, (CommitInfo Commit, Revision Revision)> opened = [];

    public IEnumerable<CommitInfo> Commits => opened.Values.Select(entry => entry.Commit);

    /// <exception cref="InputException">The commit's files cannot be read or fetched.</exception>
    public async Task AddAsync(
        IRevisionSource source,
        CommitInfo commit,
        Workload workload,
        IReadOnlyCollection<CaseMetric> watched,
        CancellationToken cancellation
    )
    {
        var cases = workload.Only(watched.Select(metric => metric.Id));
        opened[commit.Id] = (commit, await source.OpenAsync(commit, cases, cancellation));
        watchedAt[commit.Id] = watched;
    }

    /// <summary>
    /// Returns the metrics of a subject that are compared with the given commit. The metrics of one case may have
    /// different baselines.
    /// </summary>
    public List<CaseMetric> WatchedAt(string commit, string subject) =>
        [.. watchedAt[commit].Where(metric => metric.Id.Subject == subject)];

    public Revision RevisionOf(string commit) => opened[commit].Revision;

    public void Dispose()
    {
        foreach (var (_, revision) in opened.Values)
        {
            revision.Dispose();
        }
    }
}
