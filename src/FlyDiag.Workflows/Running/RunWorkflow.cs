using FlyDiag.Measuring.Sampling;
using FlyDiag.Reporting;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Running;

internal static class RunWorkflow
{
    /// <summary>Measures the checkout, stores the run and draws its page.</summary>
    public static async Task<Run> RunAsync(
        UserProject project,
        Workload workload,
        SamplingPlan plan,
        CancellationToken cancellation
    )
    {
        var run = await new RunMeasurement(project, plan).MeasureCheckoutAsync(workload, cancellation);
        if (run.Results.Count > 0)
        {
            Report.Update(project.Store, [run.Commit.Id]);
        }

        return run;
    }
}
