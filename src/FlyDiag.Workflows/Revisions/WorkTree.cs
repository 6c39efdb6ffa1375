using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Git;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// A revision checked out in the user's cache, and held until disposed. It is a repository of its own that borrows the
/// user's objects: <c>git worktree</c> would write to the user's repository.
/// </summary>
internal sealed class WorkTree : IDisposable
{
    /// <summary>Enough for a bisection of a few hundred commits; a built tree can take hundreds of megabytes.</summary>
    private const int TreesKept = 12;

    /// <summary>Trees of an earlier layout are not used: they do not tell whether a build was cut short.</summary>
    private const int Layout = 2;

    private const string Begun = ".begun";

    private readonly IDisposable held;

    private WorkTree(string root, IDisposable held) => (Root, this.held) = (root, held);

    public static string CacheFolder => UserCache.PathOf("worktrees");

    public string Root { get; }

    private TreeState State => new(Root);

    /// <summary>What such a build left may look up to date to the next one.</summary>
    private bool HasUnfinishedBuild => Directory.EnumerateFiles(Path.Combine(Root, ".git"), $"flydiag-*{Begun}").Any();

    /// <param name="commit">If it is dirty, the user's uncommitted changes are copied over it.</param>
    public static async Task<WorkTree> OpenAsync(
        UserCheckout user,
        RemoteCopy remote,
        CommitInfo commit,
        CancellationToken cancellation
    )
    {
        var source = user.Repository;
        var changes = commit.Dirty ? await source.ChangedPathsAsync(user.OwnFiles, cancellation) : [];
        var lent = await LentPackages.FindAsync(user, cancellation);
        var folder = Path.Combine(CacheFolder, Fingerprints.Of(source.Root));
        var tree = Claim(
            Path.Combine(
                folder,
                Fingerprints.Of(
                    Layout,
                    lent,
                    await FileFilters.LfsStateAsync(source, cancellation),
                    commit.Id,
                    changes.Select(path => (string[])[path, TreeState.Digest(Path.Combine(source.Root, path))])
                )
            )
        );
        try
        {
            var checkout = new TreeCheckout(source, remote, tree.Root);
            if (File.Exists(tree.State.StampPath))
            {
                await checkout.LinkAsync(cancellation);
            }

            if (!await tree.State.IsAsRecordedAsync(cancellation) || tree.HasUnfinishedBuild)
            {
                Remove(tree.Root);
                await checkout.CreateAsync(commit.Id, cancellation);
                tree.Overlay(source.Root, changes, user.Context.Progress);
                await tree.State.RecordAsync(cancellation);
            }

            if (await checkout.Filters.FindUnfilteredAsync(cancellation) is { } unfiltered)
            {
                user.Context.Progress.Warn($"in {Figures.Commit(commit)}, {unfiltered}");
            }

            LentPackages.Link(lent, source.Root, tree.Root);
            File.SetLastWriteTimeUtc(tree.State.StampPath, DateTime.UtcNow);
            RemoveOldest(folder);
            return tree;
        }
        catch
        {
            tree.Dispose();
            throw;
        }
    }

    public bool IsDone(string step) => File.Exists(StampOf(Root, step));

    public void MarkBegun(string step) => File.WriteAllText(StampOf(Root, step) + Begun, "");

    public async Task MarkDoneAsync(string step, CancellationToken cancellation)
    {
        await State.RecordAsync(cancellation);
        File.Move(StampOf(Root, step) + Begun, StampOf(Root, step), overwrite: true);
    }

    public void Dispose() => held.Dispose();

    private static string StampOf(string root, string step) =>
        Path.Combine(root, ".git", $"flydiag-{Fingerprints.Of(step)}");

    /// <summary>A tree in use is never waited for, so two commands cannot deadlock; the second gets a copy.</summary>
    private static WorkTree Claim(string stem)
    {
        for (var copy = 1; ; copy++)
        {
            if (UserCache.TryLock($"{stem}-{copy}") is { } held)
            {
                return new WorkTree($"{stem}-{copy}", held);
            }
        }
    }

    /// <summary>
    /// Everything is removed before anything is copied, since a file may have become a folder or the reverse.
    /// </summary>
    private void Overlay(string sourceRoot, IReadOnlyList<string> changes, IProgressListener progress)
    {
        foreach (
            var stale in changes
                .Select(path => new FileInfo(Path.Combine(Root, path)))
                .Where(file => file.Exists || file.LinkTarget is not null)
        )
        {
            stale.Delete();
        }

        foreach (var path in changes)
        {
            var (from, to) = (new FileInfo(Path.Combine(sourceRoot, path)), Path.Combine(Root, path));
            if (from.LinkTarget is not null || from.Exists)
            {
                Remove(to);
                Directory.CreateDirectory(Path.GetDirectoryName(to)!);
                _ = from.LinkTarget is { } target ? File.CreateSymbolicLink(to, target) : from.CopyTo(to);
            }
            else if (Path.Exists(Path.Combine(from.FullName, ".git")))
            {
                progress.Warn($"uncommitted changes in the submodule {path} are not measured; commit them first");
            }
        }
    }

    private static void RemoveOldest(string folder)
    {
        foreach (
            var old in Directory
                .GetDirectories(folder)
                .OrderByDescending(root => File.GetLastWriteTimeUtc(new TreeState(root).StampPath))
                .Skip(TreesKept)
        )
        {
            using var idle = UserCache.TryLock(old);
            if (idle is not null)
            {
                Remove(old);
            }
        }
    }

    private static void Remove(string folder)
    {
        if (Directory.Exists(folder))
        {
            // First, so that a tree which is only half removed is never taken for a whole one.
            if (File.Exists(new TreeState(folder).StampPath))
            {
                File.Delete(new TreeState(folder).StampPath);
            }

            Directory.Delete(folder, recursive: true);
        }
    }
}
