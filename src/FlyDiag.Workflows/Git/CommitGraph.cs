using System.Text.RegularExpressions;
using FlyDiag.Input;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Git;

/// <summary>
/// The repository's commits and their ancestry. A shallow clone's history is fetched when a question needs it.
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
        var edited = await EditedAsync(commit);
        List<string> later = [];
        foreach (var id in await FirstParentsAsync($"{commit}..{upTo}", cancellation))
        {
            // Where a partial clone lacks the trees to tell, the commit may have edited anything.
            if (edited is null || await EditedAsync(id) is not { } paths || paths.Intersect(edited).Any())
            {
                later.Add(id);
            }
        }

        return later;

        async Task<string[]?> EditedAsync(string id) =>
            (
                await git.TryAsync(["diff-tree", "-r", "-z", "--name-only", "--no-renames", $"{id}^", id], cancellation)
            )?.Split('\0', StringSplitOptions.RemoveEmptyEntries);
    }

    public async Task<bool> IsAncestorAsync(string ancestor, string descendant, CancellationToken cancellation)
    {
        string[] question = ["merge-base", "--is-ancestor", "--end-of-options", ancestor, descendant];
        return await repository.Git.TryAsync(question, cancellation) is not null
            || (
                await IsShallowAsync(cancellation)
                && await (await remote.HistoryAsync(cancellation)).TryAsync(question, cancellation) is not null
            );
    }

    private async Task<string[]?> ListAsync(string[] options, string range, CancellationToken cancellation)
    {
        var cutOff = await repository.ShallowCommitsAsync(cancellation);
        var listed = await ListInAsync(repository.Git);
        return cutOff.Length > 0 && (listed is null || listed.Intersect(cutOff).Any())
            ? await ListInAsync(await remote.HistoryAsync(cancellation))
            : listed;

        async Task<string[]?> ListInAsync(GitCommand git) =>
            (await git.TryAsync(["rev-list", .. options, "--end-of-options", range, "--"], cancellation))?.Split(
                '\n',
                StringSplitOptions.RemoveEmptyEntries
            );
    }

    private async Task<(string? Id, GitCommand Holder)> ResolveAsync(string revision, CancellationToken cancellation)
    {
        var id = await repository.TryResolveAsync(revision, cancellation);
        if (id is not null || !await IsShallowAsync(cancellation))
        {
            return (id, repository.Git);
        }

        // In HEAD~5, the name is the clone's and the steps back are the remote's.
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
