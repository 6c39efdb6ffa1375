using FlyDiag.Input;
using FlyDiag.Input.Caching;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Git;

namespace FlyDiag.Workflows.Revisions;

/// <summary>The conditions under which a command reuses an earlier build.</summary>
/// <param name="Recipe">The <see cref="BuildRecipe"/> that the build must have had.</param>
/// <param name="Since">The earliest time at which the build's work tree may have been created.</param>
internal sealed record BuildTerms(string Recipe, DateTimeOffset Since);

/// <summary>
/// A revision that is checked out in the user's cache, and reserved until this object is disposed. It is a repository
/// of its own that borrows the user's objects, since <c>git worktree</c> would write to the user's repository.
/// </summary>
internal sealed class WorkTree : IDisposable
{
    private readonly CacheEntry entry;
    private readonly UserCheckout user;
    private readonly RemoteCopy remote;
    private readonly List<string> linkedPackages;
    private int unfinishedSteps;

    private WorkTree(CacheEntry entry, UserCheckout user, RemoteCopy remote, List<string> linkedPackages) =>
        (this.entry, this.user, this.remote, this.linkedPackages) = (entry, user, remote, linkedPackages);

    public string Root => entry.Folder;

    public TreeRecord Record { get; private set; } = null!;

    /// <summary>Warnings about files of the work tree that differ from what the user's checkout would have.</summary>
    public List<string> Warnings { get; private set; } = [];

    /// <summary>
    /// Opens a commit's work tree. A cached tree is reused if it meets the terms; otherwise the commit is checked out
    /// afresh.
    /// </summary>
    /// <param name="commit">
    /// The commit to check out. A dirty commit stands for the working tree, which has a single copy that is updated in
    /// place.
    /// </param>
    public static async Task<WorkTree> OpenAsync(
        Cache cache,
        UserCheckout user,
        RemoteCopy remote,
        CommitInfo commit,
        BuildTerms terms,
        CancellationToken cancellation
    )
    {
        var changes = await UncommittedChanges.OfAsync(user, commit, cancellation);
        var linked = await LinkedPackages.FindAsync(user, cancellation);
        var lfs = await FileFilters.LfsStateAsync(user.Repository, cancellation);
        var name = Fingerprints.Of(user.Root, linked, lfs, commit.Dirty ? null : commit.Id);
        var tree = new WorkTree(cache.OpenIdle(CacheKind.Worktrees, name), user, remote, linked);
        try
        {
            var old = tree.entry.IsEmpty ? null : TreeRecord.Of(tree.Root);
            if (old is null || !Meets(old, terms) || !await tree.TryReuseAsync(old, changes, cancellation))
            {
                tree.entry.StartAfresh();
                tree.Record = new TreeRecord(terms.Recipe, DateTimeOffset.UtcNow, changes, [], []);
                await tree.UpdateAsync(old: null, changes, cancellation);
                await tree.FindWarningsAsync(cancellation);
                tree.Seal();
            }

            return tree;
        }
        catch
        {
            tree.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Marks the start of a build. The output of an unfinished build may look up to date, so no later command reuses
    /// the tree unless the build finishes.
    /// </summary>
    public void BeginStep()
    {
        unfinishedSteps++;
        entry.Unseal();
    }

    public void FinishStep(string step)
    {
        Record = Record with { FinishedSteps = [.. Record.FinishedSteps, step], HasOutput = true };
        if (--unfinishedSteps == 0)
        {
            Seal();
        }
    }

    /// <summary>Fetches the history that a shallow tree lacks, and returns whether the tree has gained it.</summary>
    public async Task<bool> TryAddHistoryAsync(CancellationToken cancellation)
    {
        var shallow = Path.Combine(Root, ".git", "shallow");
        if (!File.Exists(shallow) || await remote.TryHistoryAsync(cancellation) is null)
        {
            return false;
        }

        await Checkout().LinkAsync(cancellation);
        return !File.Exists(shallow);
    }

    public void Dispose() => entry.Dispose();

    /// <summary>
    /// Returns whether a cached tree may be reused. The terms apply even if no build has run in the tree, since a
    /// command such as <c>dotnet run</c> builds when it is launched.
    /// </summary>
    private static bool Meets(TreeRecord old, BuildTerms terms) =>
        old.Recipe == terms.Recipe && old.Created >= terms.Since && old.Created <= DateTimeOffset.UtcNow;

    /// <summary>Brings a cached tree up to date. Returns false if the tree must be made afresh after all.</summary>
    private async Task<bool> TryReuseAsync(TreeRecord old, UncommittedChanges changes, CancellationToken cancellation)
    {
        Record = old;
        try
        {
            await Checkout().LinkAsync(cancellation);
            if (old.Changes.Fingerprint() == changes.Fingerprint())
            {
                LinkedPackages.Link(linkedPackages, user.Root, Root);
            }
            else
            {
                entry.Unseal();
                await UpdateAsync(old.Changes, changes, cancellation);

                // An incremental build would keep the output of a source that is gone, and would miss a link's new
                // target.
                if (old.Sources.Except(Record.Sources).Any())
                {
                    return false;
                }

                Seal();
            }

            await FindWarningsAsync(cancellation);
            return true;
        }
        catch (Exception failure) when (failure is InputException or IOException)
        {
            // The tree's own repository may be damaged. Any other cause will show again in a fresh tree.
            return false;
        }
    }

    private async Task UpdateAsync(UncommittedChanges? old, UncommittedChanges changes, CancellationToken cancellation)
    {
        var applied = await changes.ApplyAsync(user, Root, old, () =>
            Checkout().SwitchToAsync(changes.Commit, cancellation)
        );
        var tracked = await new GitCommand(Root).LinesAsync(["ls-files", "-z", "--recurse-submodules"], cancellation);
        var sources = tracked
            .Union(applied.Digests.Keys)
            .Select(path => (Path: path, File: new FileInfo(Path.Combine(Root, path))))
            .Where(source => source.File.Exists || source.File.LinkTarget is not null)
            .Select(source => source.File.LinkTarget is { } target ? $"{source.Path} -> {target}" : source.Path);
        Record = Record with { Changes = applied, Sources = [.. sources], FinishedSteps = [] };
        LinkedPackages.Link(linkedPackages, user.Root, Root);
    }

    private async Task FindWarningsAsync(CancellationToken cancellation)
    {
        Warnings =
        [
            .. Record
                .Changes.Digests.Keys.Where(path => Path.Exists(Path.Combine(user.Root, path, ".git")))
                .Select(path => $"uncommitted changes in the submodule {path} are not measured; commit them first"),
        ];
        if (await Checkout().Filters.FindUnfilteredAsync(cancellation) is { } unfiltered)
        {
            Warnings.Add($"in {CommitIds.Abbreviate(Record.Changes.Commit)}, {unfiltered}");
        }
    }

    private TreeCheckout Checkout() => new(user.Repository, remote, Root);

    private void Seal()
    {
        Record.WriteTo(Root);
        entry.Seal(source: user.Root);
    }
}
