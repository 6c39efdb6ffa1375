using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Reporting;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Running;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <summary>
/// Builds two revisions outside the checkout and measures them in pairs. Builds do not count in the budget.
/// </summary>
internal sealed class RevisionComparer(UserProject project, ComparisonOptions options)
{
    public async Task<Comparison> CompareAsync(
        CommitInfo before,
        CommitInfo after,
        Workload workload,
        CancellationToken cancellation
    )
    {
        project.Progress.Note($"Comparing {Figures.Commit(before)} with {Figures.Commit(after)}");
        using var baseline = new BaselineRevisions();
        await baseline.AddAsync(project.Revisions, before, workload.Cases.Select(one => one.Id), cancellation);
        using var head = await project.Revisions.OpenAsync(after, cancellation);
        var plan = SamplingPlan.Quick with { TraceDirectory = options.TraceDirectory };
        var measurement = await RunMeasurement.BuildAsync(project, workload, head, baseline, plan, cancellation);
        return (await measurement.CompareAsync(after, options, cancellation)).Single();
    }

    /// <summary>For the steps of a bisection: the slowdown is proved already, and only its place is sought.</summary>
    /// <param name="threshold">Is used if it is larger than the user's.</param>
    public RevisionComparer ForSearch(double threshold = 0) =>
        new(
            project,
            options with
            {
                Risk = ComparisonOptions.SearchRisk,
                Threshold = Math.Max(threshold, options.Threshold),
            }
        );

    public RevisionComparer UntilSlower() => new(project, options with { UntilSlower = true });

    /// <summary>As <see cref="Publish"/>, and lists it on the history page, if there is one.</summary>
    public string PublishAndList(Comparison comparison)
    {
        var folder = Publish(comparison);
        if (File.Exists(Report.IndexPath(project.Store)))
        {
            Report.Update(project.Store, []);
        }

        return folder;
    }

    /// <summary>Writes the chart, the Markdown, the JSON and the samples to a new folder, and gives its path.</summary>
    public string Publish(Comparison comparison)
    {
        var folder = new ComparisonStore(project.Store).Add(comparison);
        ComparisonReport.Write(comparison, folder);

        return folder;
    }
}
