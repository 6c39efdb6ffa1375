using FlyDiag.Input;
using FlyDiag.Input.Caching;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Git;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>Provides the repository's commits as revisions, each in a work tree in the cache.</summary>
/// <param name="buildLifetime">A build that was older than this when the command began is made afresh.</param>
internal sealed class CommitRevisions(UserCheckout checkout, TimeSpan buildLifetime) : IRevisionSource
{
    /// <summary>
    /// How long a build is normally reused. A change to a compiler outside the repository cannot be detected, so a
    /// build serves for one working day.
    /// </summary>
    public static readonly TimeSpan UsualBuildLifetime = TimeSpan.FromHours(12);

    private readonly DateTimeOffset started = DateTimeOffset.UtcNow;
    private readonly Dictionary<string, OlderBuild> olderBuildsByTree = [];

    public IReadOnlyCollection<OlderBuild> OlderBuilds => olderBuildsByTree.Values;

    public IRevisionHistory History => field ??= new CommitGraph(checkout.Repository, Remote);

    private RemoteCopy Remote => field ??= new RemoteCopy(checkout.Repository, checkout.Context.Progress);

    public Task<CommitInfo> CurrentAsync(CancellationToken cancellation) => checkout.CommitAsync(cancellation);

    public async Task<Revision> OpenAsync(CommitInfo commit, Workload workload, CancellationToken cancellation)
    {
        var terms = new BuildTerms(BuildRecipe.Of(workload), Since: started - buildLifetime);
        var tree = await WorkTree.OpenAsync(Cache.OfUser, checkout, Remote, commit, terms, cancellation);
        tree.Warnings.ForEach(checkout.Context.Progress.Warn);
        return new Revision(tree.Root, checkout, tree)
        {
            CommitId = commit.Dirty ? null : commit.Id,
            OlderBuild = tree.Record.HasOutput && tree.Record.Created < started ? NoteOlderBuild(tree, commit) : null,
        };
    }

    /// <summary>
    /// Throws if no subject differs between commits. A published package never differs unless it has a <c>build</c>
    /// command. Nor does a built-in pipeline without such a command or analyzers, except in FlyDiag.Bench's own
    /// repository.
    /// </summary>
    public void RequireChangeableSubject(Workload workload)
    {
        var subjects = workload.Entries.Select(entry => entry.Subject).ToList();
        if (subjects.Count > 0 && subjects.All(subject => subject is { Releases: not null, Build: null }))
        {
            throw new InputException(
                "a published package is the same at every commit; add --releases, and name versions"
            );
        }

        if (
            !OwnProject.IsAt(checkout.Repository.Root)
            && subjects.All(subject => subject is { Pipeline: not null, Build: null, Analyzers.Count: 0 })
        )
        {
            throw new InputException(
                "the built-in pipelines are the same at every commit of this repository; "
                    + $"add a [[subject]] to {checkout.Context.Config.Path} ('flydiag init' writes one)"
            );
        }
    }

    /// <summary>
    /// Tells the user, once for each work tree, that the build of an earlier command is being reused.
    /// </summary>
    private OlderBuild NoteOlderBuild(WorkTree tree, CommitInfo commit)
    {
        var age = started - tree.Record.Created;
        if (
            olderBuildsByTree.TryAdd(tree.Root, new OlderBuild(commit.Id, commit.Dirty, Math.Ceiling(age.TotalSeconds)))
        )
        {
            checkout.Context.Progress.Note(
                $"Using a build of {ProgressFormat.Commit(commit)} from {Wording.Wait(age)} ago; "
                    + $"to start clean, delete {Cache.OfUser.FolderOf(CacheKind.Worktrees)}"
            );
        }

        return olderBuildsByTree[tree.Root];
    }
}
