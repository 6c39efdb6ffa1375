using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

internal static class CompareWorkflow
{
    /// <param name="head">Null for the working tree.</param>
    public static async Task<PairedComparison> RunAsync(
        UserProject project,
        ComparisonOptions options,
        WorkloadRequest request,
        string @base,
        string? head,
        CancellationToken cancellation
    )
    {
        var (before, after) = await EndsAsync(project, @base, head, cancellation);
        var workload = await request.ResolveAsync(project.Progress.Warn, cancellation);
        project.Revisions.RequireRevisedSubject(workload);
        project.Store.EnsureWritable();
        var comparer = new RevisionComparer(project, workload);
        return await comparer.CompareAsync(before, after, comparer.Everything, options, cancellation);
    }

    /// <inheritdoc cref="RunAsync"/>
    public static async Task<(CommitInfo Before, CommitInfo After)> EndsAsync(
        UserProject project,
        string @base,
        string? head,
        CancellationToken cancellation
    ) =>
        (
            await project.Commits.CommitAsync(@base, cancellation),
            head is null
                ? await project.Revisions.CurrentAsync(cancellation)
                : await project.Commits.CommitAsync(head, cancellation)
        );
}
