using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Reporting;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.Blame;
using FlyDiag.Workflows.Comparing;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Nightly;

/// <param name="Skipped">The number of commits that were stored already.</param>
internal sealed record BackfillResult(IReadOnlyList<Run> Runs, int Skipped);

/// <summary>Measures past commits, oldest first, each in pairs with its baseline.</summary>
/// <param name="retryFailed">Whether to measure a case again if its stored result is a failure.</param>
internal sealed class BackfillWorkflow(
    UserProject project,
    SamplingPlan plan,
    ComparisonOptions options,
    bool retryFailed
)
{
    /// <summary>
    /// Picks as many evenly spaced commits as there are steps, or all of them if that is null. The newest is always
    /// picked, and with two or more steps so is the oldest.
    /// </summary>
    public static IReadOnlyList<T> EvenlySpaced<T>(IReadOnlyList<T> commits, int? steps) =>
        steps switch
        {
            null => commits,
            1 => [commits[^1]],
            int count when count >= commits.Count => commits,
            int count =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(step => commits[(int)((long)step * (commits.Count - 1) / (count - 1))]),
            ],
        };

    public async Task<BackfillResult> RunAsync(
        WorkloadRequest request,
        string range,
        int? steps,
        CancellationToken cancellation
    )
    {
        var all = await project.Commits.FirstParentsAsync(range, cancellation);
        if (all.Count == 0)
        {
            throw new InputException($"'{range}' holds no commits; the older one comes first");
        }

        var commits = EvenlySpaced(all, steps);
        var workload = await request.ResolveAsync(project.Progress.Warn, cancellation);
        project.Revisions.RequireChangeableSubject(workload);
        project.Store.EnsureWritable();

        List<Run> runs = [];
        List<string> begun = [];
        UncheckedGates.Of(options, workload).ForEach(project.Progress.Note);
        try
        {
            foreach (var (index, id) in commits.Index())
            {
                var missing = NotStored(workload, project.Store.Load(id));
                if (missing.Groups.Count == 0)
                {
                    continue;
                }

                var commit = await project.Commits.CommitAsync(id, cancellation);
                project.Progress.Note(
                    $"{(commit.Version is null ? "Commit" : "Release")} {index + 1} of {commits.Count}: "
                        + $"{ProgressFormat.Commit(commit)} {commit.Title}"
                );
                begun.Add(id);
                runs.Add(await MeasureAsync(missing, commit, cancellation));
            }
        }
        finally
        {
            Publishing.TryDraw(project.Progress, () => Report.Update(project.Store, begun));
        }

        return new BackfillResult(runs, commits.Count - runs.Count);
    }

    private async Task<Run> MeasureAsync(Workload workload, CommitInfo commit, CancellationToken cancellation)
    {
        var strict = options with { ChangesOnly = true, Risk = ComparisonOptions.NightlyRisk };
        var check = new BaselineCheck(project, plan, strict);
        var past = await check.CreateFinderAsync(commit, isNightly: false, cancellation);
        var comparer = CommitComparer.Of(project, workload, cancellation);
        var night = new Night(comparer, past, new AcceptedCommits(comparer, []), strict)
        {
            Backfilled = project.Store.Commits().ToHashSet(),
        };

        // Later backfills skip a complete stored run, so the run is marked as partial until its verdicts are stored
        // too.
        Run? run = null;
        try
        {
            var outcome = await night.RunAsync(past.Watch(workload), watches =>
                check.MeasureAsync(
                    workload,
                    commit,
                    watches,
                    first => run = first with { Partial = true },
                    cancellation
                )
            );
            foreach (var (baseline, cause) in outcome.Measured.Unavailable)
            {
                project.Progress.Warn($"measured without its baseline {CommitIds.Abbreviate(baseline)}: {cause}");
            }

            foreach (var line in NightSummary.ChangesIn(outcome).Concat(outcome.Notices))
            {
                project.Progress.Note($"  {line}");
            }

            outcome.Store(project.Store);
            return run = outcome.Measured.Run;
        }
        finally
        {
            if (run is not null)
            {
                project.Save(run);
            }
        }
    }

    /// <summary>
    /// Returns the part of the workload that this machine has not yet stored. An interrupted run may have only one
    /// launch of a case, so it does not count as stored.
    /// </summary>
    private Workload NotStored(Workload workload, IEnumerable<Run> stored)
    {
        var machine = ThisMachine.Describe().Fingerprint;
        var known = stored
            .Where(run =>
                run is { Engine: Engines.Sampler, Partial: false, Commit.Dirty: false }
                && run.Machine.Fingerprint == machine
            )
            .SelectMany(run => run.Results)
            .Where(result => result.Status == CaseStatus.Ok || !retryFailed)
            .GroupBy(result => (result.Subject, result.Case, result.Fingerprint))
            .Where(results => options.Measure == Measure.Work || results.Any(result => !result.Untimed))
            .Where(results => options.Measure is Measure.Time or Measure.Usual || results.Any(WasCounted))
            .Select(results => results.Key)
            .ToHashSet();
        return workload.ByCase(
            (subject, measured) =>
                !known.Contains((subject.Name, measured.Name, measured.FingerprintFor(subject.Fingerprint())))
        );

        bool WasCounted(CaseResult result) =>
            result.Counter is not null
            || result.Status != CaseStatus.Ok
            || (result.Uncounted is not null && !retryFailed);
    }
}
