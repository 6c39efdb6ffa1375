using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <summary>
/// Lets a night or a bisection compare any two commits, whether they are real or simulated, and keeps the comparisons.
/// </summary>
internal sealed record CommitComparer(
    IRevisionHistory History,
    IRevisionComparer Comparer,
    IProgressListener Progress,
    CancellationToken Cancellation
)
{
    /// <summary>Every comparison that this instance has made, oldest first.</summary>
    public List<PairedComparison> Comparisons { get; } = [];

    public static CommitComparer Of(UserProject project, Workload workload, CancellationToken cancellation) =>
        new(project.Commits, new RevisionComparer(project, workload), project.Progress, cancellation);

    public Task<CommitInfo> CommitAsync(string revision) => History.CommitAsync(revision, Cancellation);

    /// <exception cref="InputException">One of the commits cannot be checked out.</exception>
    public async Task<PairedComparison> CompareAsync(
        CommitInfo before,
        CommitInfo after,
        IEnumerable<CaseMetric> watched,
        ComparisonOptions options
    )
    {
        Comparisons.Add(await Comparer.CompareAsync(before, after, [.. watched.Distinct()], options, Cancellation));
        return Comparisons[^1];
    }
}
