using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Workflows.Projects;

internal static class OtherBranches
{
    /// <summary>Tells the pages which stored commits are no part of the checkout's history. It fetches nothing.</summary>
    public static async Task RecordAsync(UserProject project, CommitInfo measured, CancellationToken cancellation)
    {
        if (measured.Id == CommitInfo.None.Id || measured.Version is not null)
        {
            return;
        }

        var git = project.Checkout.Repository.Git;
        var ancestors = await git.LinesAsync(["rev-list", measured.Id, "--"], cancellation);

        // A look at an old commit must not hide the newer ones, and a shallow clone knows too few ancestors.
        var isOnBranch = await git.TryAsync(["symbolic-ref", "--quiet", "HEAD"], cancellation) is not null;
        var candidates =
            isOnBranch && measured.Depth is not null
                ? project.Store.LoadHeads().Where(run => run.Commit.Depth is not null).Select(run => run.Commit.Id)
                : OtherBranchesFile.Read(project.Store);
        OtherBranchesFile.Write(project.Store, candidates.Except(ancestors));
    }
}
