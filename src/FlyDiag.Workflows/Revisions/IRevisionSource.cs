using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>A source of revisions: a repository's commits, or a package's releases.</summary>
internal interface IRevisionSource
{
    IRevisionHistory History { get; }

    /// <summary>The revisions opened so far whose work trees held the build output of an earlier command.</summary>
    IReadOnlyCollection<OlderBuild> OlderBuilds { get; }

    /// <summary>Returns the working tree, or the newest release.</summary>
    Task<CommitInfo> CurrentAsync(CancellationToken cancellation);

    /// <summary>
    /// Opens a revision so that its subjects can be built. The revision's files lie in the cache, never in the
    /// checkout.
    /// </summary>
    /// <param name="commit">The commit to open. A dirty commit stands for the working tree.</param>
    /// <param name="workload">The workload whose subjects will be built.</param>
    Task<Revision> OpenAsync(CommitInfo commit, Workload workload, CancellationToken cancellation);

    /// <summary>Checks that at least one subject can differ from one revision to another.</summary>
    /// <exception cref="InputException">Every subject is the same program in all revisions.</exception>
    void RequireChangeableSubject(Workload workload);
}
