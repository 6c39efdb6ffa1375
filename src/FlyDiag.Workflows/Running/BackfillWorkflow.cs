using FlyDiag.Input;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Reporting;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Running;

/// <param name="Skipped">Commits that were stored already.</param>
internal sealed record BackfillResult(IReadOnlyList<Run> Runs, int Skipped);

/// <summary>Measures past commits, oldest first.</summary>
/// <param name="retryFailed">A stored failure does not count as stored.</param>
internal sealed class BackfillWorkflow(UserProject project, SamplingPlan plan, bool retryFailed)
{
    /// <summary>The newest always, and the oldest too from two steps on.</summary>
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
        var all = await project.Repository.FirstParentsAsync(range, cancellation);
        if (all.Count == 0)
        {
            throw new InputException($"'{range}' holds no commits; the older one comes first");
        }

        var commits = EvenlySpaced(all, steps);
        var workload = await request.ResolveAsync(project.Progress.Warn, cancellation);
        project.RequireRevisedSubject(workload);
        project.Store.EnsureWritable();

        List<Run> runs = [];
        try
        {
            foreach (var (index, id) in commits.Index())
            {
                var missing = NotStored(workload, project.Store.Load(id));
                if (missing.Groups.Count == 0)
                {
                    continue;
                }

                var commit = await project.Repository.CommitAsync(id, cancellation);
                project.Progress.Note(
                    $"Commit {index + 1} of {commits.Count}: {Figures.Commit(commit)} {commit.Title}"
                );
                using var revision = await project.OpenRevisionAsync(commit, cancellation);
                runs.Add(await new RunMeasurement(project, plan).MeasureAsync(missing, revision, commit, cancellation));
                project.Save(runs[^1]);
                project.Progress.Measured(runs[^1]);
                cancellation.ThrowIfCancellationRequested();
            }
        }
        finally
        {
            Report.Update(project.Store, runs.Where(run => run.Results.Count > 0).Select(run => run.Commit.Id));
        }

        return new BackfillResult(runs, commits.Count - runs.Count);
    }

    /// <summary>An interrupted run may have only one launch of a case, so it does not count as stored.</summary>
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
            .Select(result => (result.Subject, result.Case, result.Fingerprint))
            .ToHashSet();
        return workload.ByCase(
            (subject, measured) =>
                !known.Contains((subject.Name, measured.Name, measured.FingerprintFor(subject.Fingerprint())))
        );
    }
}
