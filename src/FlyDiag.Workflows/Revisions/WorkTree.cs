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

    /// <summary>It holds the output of a build of other sources.</summary>
    public bool HasEarlierBuild { get; private set; }

    private string[] Stamps => Directory.GetFiles(Path.Combine(Root, ".git"), "flydiag-*");

    private TreeState State => new(Root);

    /// <summary>What such a build left may look up to date to the next one.</summary>
    private bool HasUnfinishedBuild => Stamps.Any(stamp => Path.GetExtension(stamp) == Begun);

    /// <param name="commit">
    /// A dirty one stands for the working tree, whose one copy is brought up to date in place.
    /// </param>
    public static async Task<WorkTree> OpenAsync(
        UserCheckout user,
        RemoteCopy remote,
        CommitInfo commit,
        CancellationToken cancellation
    )
    {
        var source = user.Repository;
        var changes = await UncommittedChanges.OfAsync(user, commit, cancellation);
        var lent = await LentPackages.FindAsync(user, cancellation);
        var folder = Path.Combine(CacheFolder, Fingerprints.Of(source.Root));
        var tree = Claim(
            Path.Combine(
                folder,
                Fingerprints.Of(
                    Layout,
                    lent,
                    await FileFilters.LfsStateAsync(source, cancellation),
                    commit.Dirty ? null : commit.Id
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

            var isSound = await tree.State.IsAsRecordedAsync(cancellation) && !tree.HasUnfinishedBuild;
            var old = isSound ? UncommittedChanges.In(tree.Root) : null;
            if (old?.Fingerprint() != changes.Fingerprint())
            {
                if (old is null)
                {
                    Remove(tree.Root);
                }
                else
                {
                    tree.ForgetBuilds();
                }

                await changes.ApplyAsync(user, tree.Root, old, () => checkout.SwitchToAsync(commit.Id, cancellation));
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

    /// <summary>Their output stays. The state goes too, so that a tree which is half updated is not trusted.</summary>
    private void ForgetBuilds()
    {
        HasEarlierBuild = Stamps.Length > 1;
        File.Delete(State.StampPath);
        Array.ForEach(Stamps, File.Delete);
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
