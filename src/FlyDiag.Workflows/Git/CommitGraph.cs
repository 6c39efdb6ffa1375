using System.Text.RegularExpressions;
using FlyDiag.Input;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Git;

/// <summary>
/// The repository's commits and their ancestry. A shallow clone's history is fetched when a query needs it.
/// </summary>
internal sealed partial class CommitGraph(GitRepository repository, RemoteCopy remote) : IRevisionHistory
{
    public async Task<CommitInfo> CommitAsync(string revision, CancellationToken cancellation)
    {
        var (id, holder) = await ResolveAsync(revision, cancellation);
        return await repository.DescribeAsync(
            id ?? throw new InputException($"'{revision}' is not a commit of this repository"),
            holder,
            cancellation
        );
    }

    public async Task<string?> TryResolveAsync(string revision, CancellationToken cancellation) =>
        (await ResolveAsync(revision, cancellation)).Id;

    public async Task<IReadOnlyList<string>> FirstParentsAsync(string range, CancellationToken cancellation)
    {
        List<string> parts = [];
        foreach (var part in Dots().Split(range))
        {
            parts.Add(
                Dots().IsMatch(part)
                    ? part
                    : await TryResolveAsync(part.Length > 0 ? part : "HEAD", cancellation) ?? part
            );
        }

        return await ListAsync(["--first-parent", "--reverse"], string.Concat(parts), cancellation)
            ?? throw new InputException($"'{range}' is not a range of commits in this repository");
    }

    public async Task<IReadOnlyList<string>> AncestorsAsync(string commit, CancellationToken cancellation) =>
        await ListAsync(["--topo-order"], commit, cancellation)
        ?? throw new InputException($"the history of {commit} cannot be read");

    public async Task<IReadOnlyList<string>> LaterEditsAsync(string commit, string upTo, CancellationToken cancellation)
    {
        var git = await IsShallowAsync(cancellation) ? await remote.HistoryAsync(cancellation) : repository.Git;
        var edited = await EditedPathsAsync(commit);
        List<string> later = [];
        foreach (var id in await FirstParentsAsync($"{commit}..{upTo}", cancellation))
        {
            // If a partial clone lacks the trees that show what a commit edited, the commit may have edited anything.
            if (edited is null || await EditedPathsAsync(id) is not { } paths || paths.Intersect(edited).Any())
            {
                later.Add(id);
            }
        }

        return later;

        async Task<string[]?> EditedPathsAsync(string id) =>
            (
                await git.TryAsync(["diff-tree", "-r", "-z", "--name-only", "--no-renames", $"{id}^", id], cancellation)
            )?.Split('\0', StringSplitOptions.RemoveEmptyEntries);
    }

    public async Task<bool> IsAncestorAsync(string ancestor, string descendant, CancellationToken cancellation)
    {
        string[] arguments = ["merge-base", "--is-ancestor", "--end-of-options", ancestor, descendant];
        return await repository.Git.TryAsync(arguments, cancellation) is not null
            || (
                await IsShallowAsync(cancellation)
                && await (await remote.HistoryAsync(cancellation)).TryAsync(arguments, cancellation) is not null
            );
    }

    /// <summary>
    /// Lists the commits of a range, or returns null if git rejects the range. If a shallow clone cannot list all of
    /// them, the remote's history is fetched and used instead.
    /// </summary>
    private async Task<string[]?> ListAsync(string[] options, string range, CancellationToken cancellation)
    {
        var shallowCommits = await repository.ShallowCommitsAsync(cancellation);
        var listed = await ListInAsync(repository.Git);
        return shallowCommits.Length > 0 && (listed is null || listed.Intersect(shallowCommits).Any())
            ? await ListInAsync(await remote.HistoryAsync(cancellation))
            : listed;

        async Task<string[]?> ListInAsync(GitCommand git) =>
            (await git.TryAsync(["rev-list", .. options, "--end-of-options", range, "--"], cancellation))?.Split(
                '\n',
                StringSplitOptions.RemoveEmptyEntries
            );
    }

    /// <summary>
    /// Returns a revision's commit ID, or null, with the repository that has the commit: the user's clone, or the copy
    /// of its remote.
    /// </summary>
    private async Task<(string? Id, GitCommand Holder)> ResolveAsync(string revision, CancellationToken cancellation)
    {
        var id = await repository.TryResolveAsync(revision, cancellation);
        if (id is not null || !await IsShallowAsync(cancellation))
        {
            return (id, repository.Git);
        }

        // In a revision such as HEAD~5, the name is resolved in the clone, and the steps back are taken in the remote's
        // history.
        var history = await remote.HistoryAsync(cancellation);
        var name = revision.Split('~', '^')[0];
        var remotes = await repository.RemotesAsync(cancellation);
        var start = await repository.TryResolveAsync(name, cancellation)
            ?? (name.Split('/', 2) is [var prefix, var branch] && remotes.Contains(prefix) ? branch : name);
        return (await history.TryResolveAsync(start + revision[name.Length..], cancellation), history);
    }

    private async Task<bool> IsShallowAsync(CancellationToken cancellation) =>
        (await repository.ShallowCommitsAsync(cancellation)).Length > 0;

    [GeneratedRegex(@"(\.{2,3})")]
    private static partial Regex Dots();
}
