using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Running;

/// <summary>Measures a workload on one revision.</summary>
internal sealed class RunMeasurement(UserProject project, SamplingPlan plan)
{
    /// <summary>Measures the checkout as it is, and stores the run.</summary>
    public async Task<Run> MeasureCheckoutAsync(Workload workload, CancellationToken cancellation)
    {
        var commit = await project.CurrentCommitAsync(cancellation);
        project.Store.EnsureWritable();
        using var revision = project.OpenCheckout();
        var run = await MeasureAsync(workload, revision, commit, cancellation);
        project.Save(run);
        return run;
    }

    /// <summary>If cancelled while sampling, it gives what was finished, marked partial.</summary>
    public async Task<Run> MeasureAsync(
        Workload workload,
        Revision revision,
        CommitInfo commit,
        CancellationToken cancellation
    )
    {
        var started = DateTimeOffset.UtcNow;
        List<GroupSampler> groups = [];
        foreach (var group in workload.Groups)
        {
            groups.Add(await GroupSampler.BuildAsync(group, revision, plan, cancellation));
        }

        try
        {
            await project.Progress.FollowAsync(async report =>
            {
                var estimate = new WorkEstimate(workload, plan.Launches);
                foreach (var group in groups)
                {
                    await group.SampleAsync(
                        (launch, measured) => report(estimate.Begin(group.Group, launch, measured)),
                        cancellation
                    );
                }
            });
        }
        catch (OperationCanceledException)
        {
            project.Progress.Note("Interrupted; keeping the cases that were finished.");
        }

        return new Run
        {
            Id = Run.NewId(started),
            Started = started,
            Engine = Engines.Sampler,
            Commit = commit,
            Machine = ThisMachine.Describe(),
            Partial = groups.Any(group => !group.IsFinished),
            Shard = workload.Shard?.ToString(),
            Subjects = [.. groups.SelectMany(group => group.Subjects).GroupBy(subject => subject.Name).Select(Merge)],
            Results = [.. groups.SelectMany(group => group.Results)],
        };
    }

    /// <summary>A subject is launched anew for each workspace.</summary>
    private static SubjectInfo Merge(IEnumerable<SubjectInfo> launches) =>
        launches.OrderBy(info => info.Sync is null).First() with
        {
            StartupMs = [.. launches.SelectMany(info => info.StartupMs)],
            PeakMemoryBytes = launches.Max(info => info.PeakMemoryBytes),
        };
}
