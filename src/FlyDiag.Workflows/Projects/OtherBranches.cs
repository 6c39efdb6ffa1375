using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Workflows.Projects;

internal static class OtherBranches
{
    /// <summary>
    /// Records which stored commits are not in the checkout's history, so that the pages can leave them out. Nothing is
    /// fetched.
    /// </summary>
    public static async Task RecordAsync(UserProject project, CommitInfo measured, CancellationToken cancellation)
    {
        if (measured.Id == CommitInfo.None.Id || measured.Version is not null)
        {
            return;
        }

        var git = project.Checkout.Repository.Git;
        var ancestors = await git.LinesAsync(["rev-list", measured.Id, "--"], cancellation);

        // Commits are added to the list only when a branch is checked out in a full clone. Measuring an old commit on a
        // detached HEAD must not hide the newer commits, and a shallow clone knows too few ancestors. In those two
        // cases, commits can only leave the list.
        var isOnBranch = await git.TryAsync(["symbolic-ref", "--quiet", "HEAD"], cancellation) is not null;
        var candidates =
            isOnBranch && measured.Depth is not null
                ? project.Store.LoadHeads().Where(run => run.Commit.Depth is not null).Select(run => run.Commit.Id)
                : OtherBranchesFile.Read(project.Store);
        OtherBranchesFile.Write(project.Store, candidates.Except(ancestors));
    }
}
