using FlyDiag.Input;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows;

/// <summary>
/// The revisions that can be named, and their order: a repository's commits, or a package's releases.
/// </summary>
internal interface IRevisionHistory
{
    /// <exception cref="InputException">No revision has that name.</exception>
    Task<CommitInfo> CommitAsync(string revision, CancellationToken cancellation);

    /// <summary>Returns the first-parent commits of a range such as <c>A..B</c>, oldest first.</summary>
    Task<IReadOnlyList<string>> FirstParentsAsync(string range, CancellationToken cancellation);

    /// <summary>Returns the commit and all its ancestors, each before its parents.</summary>
    Task<IReadOnlyList<string>> AncestorsAsync(string commit, CancellationToken cancellation);

    /// <summary>
    /// Returns the first-parent commits after <paramref name="commit"/>, up to <paramref name="upTo"/>, that edit any
    /// file which <paramref name="commit"/> edited. One of them may have reverted it.
    /// </summary>
    Task<IReadOnlyList<string>> LaterEditsAsync(string commit, string upTo, CancellationToken cancellation);

    Task<bool> IsAncestorAsync(string ancestor, string descendant, CancellationToken cancellation);
}
