using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Reporting;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Running;

/// <summary>The workflow of the <c>run</c> command.</summary>
internal static class RunWorkflow
{
    /// <summary>Measures the checkout, stores the run and draws its page.</summary>
    public static async Task<Run> RunAsync(
        UserProject project,
        Workload workload,
        SamplingPlan plan,
        Measure measure,
        CancellationToken cancellation
    )
    {
        var commit = await project.Revisions.CurrentAsync(cancellation);
        project.Store.EnsureWritable();
        using var checkout = project.Checkout.Open();
        using var noBaselines = new BaselineRevisions();
        var measurement = await RunMeasurement.BuildAsync(
            project,
            workload,
            checkout,
            noBaselines,
            plan,
            measure,
            cancellation
        );
        measurement.IsStandaloneRun = true;
        var run = await measurement.RunAsync(commit, cancellation);
        project.Save(run);
        if (run.Results.Count > 0)
        {
            await OtherBranches.RecordAsync(project, commit, CancellationToken.None);
            Report.Update(project.Store, [run.Commit.Id]);
        }

        return run;
    }
}
