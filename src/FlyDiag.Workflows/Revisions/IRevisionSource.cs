using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>Where revisions come from: a repository's commits, or a package's releases.</summary>
internal interface IRevisionSource
{
    IRevisionHistory History { get; }

    /// <summary>These are the revisions so far whose trees held output of an earlier command.</summary>
    IReadOnlyCollection<OlderBuild> OlderBuilds { get; }

    /// <summary>The working tree, or the newest release.</summary>
    Task<CommitInfo> CurrentAsync(CancellationToken cancellation);

    /// <summary>Its files lie in the cache, never in the checkout.</summary>
    /// <param name="commit">A dirty one stands for the working tree.</param>
    /// <param name="workload">Its subjects are those that will be built.</param>
    Task<Revision> OpenAsync(CommitInfo commit, Workload workload, CancellationToken cancellation);

    /// <exception cref="InputException">Every subject is the same program in all revisions.</exception>
    void RequireRevisedSubject(Workload workload);
}
