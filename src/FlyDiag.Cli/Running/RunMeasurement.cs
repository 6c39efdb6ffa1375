using FlyDiag.Cli.Output;
using FlyDiag.Cli.Selection;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Model;

namespace FlyDiag.Cli.Running;

/// <summary>Measures a workload on one revision.</summary>
internal static class RunMeasurement
{
    /// <summary>Measures the checkout as it is, and stores the run.</summary>
    public static async Task<Run> MeasureCheckoutAsync(
        Site site,
        Workload workload,
        Shard? shard,
        SamplingPlan plan,
        CancellationToken cancellation
    )
    {
        var commit = await site.CurrentCommitAsync(cancellation);
        site.Store.EnsureWritable();
        using var stage = site.StageCheckout();
        var run = await MeasureAsync(workload, stage, commit, plan, cancellation) with { Shard = shard?.ToString() };
        site.Store.Keep(run);
        return run;
    }

    /// <summary>If cancelled while sampling, it gives what was finished, marked partial.</summary>
    public static async Task<Run> MeasureAsync(
        Workload workload,
        Stage stage,
        CommitInfo commit,
        SamplingPlan plan,
        CancellationToken cancellation
    )
    {
        var started = DateTimeOffset.UtcNow;
        var progress = new RunProgress(workload, plan.Launches);
        List<(Group Group, PairedSampler Sampler, List<CaseResult> Unbuilt)> groups = [];
        foreach (var group in workload.Groups)
        {
            List<Subject> subjects = [];
            List<CaseResult> unbuilt = [];
            foreach (var settings in group.Subjects)
            {
                var (subject, failure) = await stage.PrepareAsync(settings, group.Workspace, cancellation);
                subjects.AddRange(subject is null ? [] : [subject]);
                unbuilt.AddRange(
                    subject is null
                        ? group.Cases.Select(measured =>
                            measured.ResultFor(settings.Name, settings.Fingerprint(), failure)
                        )
                        : []
                );
            }

            groups.Add(
                (
                    group,
                    new PairedSampler(subjects, plan)
                    {
                        Starting = (launch, measured) => progress.Begin(group, launch, measured),
                    },
                    unbuilt
                )
            );
        }

        try
        {
            await progress.ShowDuringAsync(async () =>
            {
                foreach (var (group, sampler, _) in groups)
                {
                    while (sampler.Launches < plan.Launches)
                    {
                        await sampler.LaunchAsync(group.Cases, cancellation);
                    }
                }
            });
        }
        catch (OperationCanceledException)
        {
            Terminal.Note("Interrupted; keeping the cases that were finished.");
        }

        return new Run
        {
            Id = Run.NewId(started),
            Started = started,
            Engine = Engines.Sampler,
            Commit = commit,
            Machine = ThisMachine.Describe(),
            Partial = groups.Any(group => group.Sampler.Launches < plan.Launches),
            Subjects =
            [
                .. groups.SelectMany(group => group.Sampler.Subjects).GroupBy(subject => subject.Name).Select(Merge),
            ],
            Results =
            [
                .. from entry in groups
                from measured in entry.Group.Cases
                from result in entry
                    .Sampler.ResultsOf(measured)
                    .Concat(entry.Unbuilt.Where(failed => failed.Case == measured.Name))
                select result,
            ],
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
