using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Git;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>The repository's commits, each in a work tree of the cache.</summary>
internal sealed class CommitRevisions(UserCheckout checkout) : IRevisionSource
{
    public IRevisionHistory History => field ??= new CommitGraph(checkout.Repository, Remote);

    private RemoteCopy Remote => field ??= new RemoteCopy(checkout.Repository, checkout.Context.Progress);

    public Task<CommitInfo> CurrentAsync(CancellationToken cancellation) => checkout.CommitAsync(cancellation);

    public async Task<Revision> OpenAsync(CommitInfo commit, CancellationToken cancellation)
    {
        var tree = await WorkTree.OpenAsync(checkout, Remote, commit, cancellation);
        return new Revision(tree.Root, checkout, tree) { CommitId = commit.Dirty ? null : commit.Id };
    }

    /// <summary>Outside this project, a bare built-in pipeline is the same program at every commit.</summary>
    public void RequireRevisedSubject(Workload workload)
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
}
