using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Running;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <summary>
/// Builds two revisions outside the checkout and measures them in pairs. Build time is not charged to the budget.
/// </summary>
/// <param name="continuation">
/// Adds the pairs of an earlier comparison once the revisions are built. It is null if nothing is to be continued.
/// </param>
internal sealed class RevisionComparer(UserProject project, Workload workload, Continuation? continuation = null)
    : IRevisionComparer
{
    /// <summary>Returns every metric of every case, as far as the measure includes the metric.</summary>
    public List<CaseMetric> MetricsIn(Measure measure) =>
        [.. workload.Metrics.Where(watched => measure.Includes(MetricCatalog.Of(watched.Metric)))];

    public async Task<PairedComparison> CompareAsync(
        CommitInfo before,
        CommitInfo after,
        IReadOnlyCollection<CaseMetric> watched,
        ComparisonOptions options,
        CancellationToken cancellation
    )
    {
        project.Progress.Note($"Comparing {ProgressFormat.Commit(before)} with {ProgressFormat.Commit(after)}");
        using var baseline = new BaselineRevisions();
        await baseline.AddAsync(project.Revisions, before, workload, watched, cancellation);
        var cases = workload.Only(watched.Select(metric => metric.Id));
        using var head = await project.Revisions.OpenAsync(after, cases, cancellation);
        var plan = SamplingPlan.Quick with { TraceDirectory = options.TraceDirectory };
        var measurement = await RunMeasurement.BuildAsync(
            project,
            cases,
            head,
            baseline,
            plan,
            options.Measure,
            cancellation
        );
        options = continuation?.Resume(options, [baseline.RevisionOf(before.Id), head], measurement.PairedSubjects)
            ?? options;
        return (await measurement.CompareAsync(after, options, cancellation)).Single();
    }
}
