using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Git;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// The user's own files as they are: those of the repository or, if there is no repository, those of the
/// configuration's folder.
/// </summary>
/// <param name="refusal">Why git refuses the repository, if it does.</param>
internal sealed class UserCheckout(RevisionContext context, GitRepository? repository, InputException? refusal = null)
{
    public RevisionContext Context => context;

    public string Root => repository?.Root ?? context.Config.Directory;

    /// <exception cref="InputException">There is no repository, or git refuses it.</exception>
    public GitRepository Repository => repository ?? throw refusal ?? GitRepository.NotFound();

    /// <summary>
    /// The paths of the reports and the configuration. A change to them is not a change to the measured program.
    /// </summary>
    public string[] HarnessPaths => [context.Reports, context.Config.Path];

    public static async Task<UserCheckout> FindAsync(RevisionContext context, CancellationToken cancellation)
    {
        try
        {
            return new UserCheckout(context, await GitRepository.FindAsync(cancellation));
        }
        catch (InputException refusal)
        {
            return new UserCheckout(context, repository: null, refusal);
        }
    }

    public async Task<CommitInfo> CommitAsync(CancellationToken cancellation)
    {
        if (refusal is not null)
        {
            context.Progress.Warn($"the results are stored without a commit, because {refusal.Message}");
        }

        return repository is null ? CommitInfo.None : await repository.CurrentCommitAsync(HarnessPaths, cancellation);
    }

    /// <summary>Opens the checkout itself as a revision, whose subjects are built in place.</summary>
    public Revision Open() => new(Root, this);
}
