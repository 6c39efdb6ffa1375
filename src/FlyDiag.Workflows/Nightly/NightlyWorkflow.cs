using FlyDiag.Measuring.Sampling;
using FlyDiag.Reporting;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Comparing;
using FlyDiag.Workflows.Running;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Nightly;

/// <summary>Measures the checkout, and puts each new suspicion in the history to a paired comparison.</summary>
internal sealed class NightlyWorkflow(UserProject project, SamplingPlan plan, RevisionComparer comparer, bool withSuite)
{
    /// <param name="tell">
    /// Tells the user. A night that dies before this returns tells of its regressions the next time.
    /// </param>
    public async Task<NightSummary> RunAsync(
        WorkloadRequest request,
        Action<NightSummary, Run> tell,
        CancellationToken cancellation
    )
    {
        var accepted = await AcceptedAsync(cancellation);
        var workload = await request.ResolveAsync(project.Progress.Warn, cancellation);
        var run = await new RunMeasurement(project, plan).MeasureCheckoutAsync(workload, cancellation);
        project.Progress.Measured(run);

        var log = new RulingLog(project.Store, project.Progress.Warn);
        NightSummary summary;
        try
        {
            cancellation.ThrowIfCancellationRequested();
            var (imported, suiteFailure) =
                withSuite && IsWhole(request) && BenchmarkSuite.Find(project) is { } suite
                    ? await BenchmarkSuite.RunAsync(suite, ["--filter", "*"], project, cancellation)
                    : ([], null);
            var history = History.From(project.Store.LoadSummaries());
            var check = new SuspicionCheck(project, comparer, workload, history, run.Commit, log.Load());
            await check.RunAsync(accepted, cancellation);

            List<string> alerts = [.. NightlyAlerts.Failures([run, .. imported], history)];
            if (suiteFailure is not null)
            {
                alerts.Add($"the BenchmarkDotNet suite failed: {suiteFailure.Detail}");
            }

            List<string> notices = [];
            if (IsWhole(request))
            {
                var allShards = await (request with { Shard = null }).ResolveAsync(project.Progress.Warn, cancellation);
                notices.AddRange(NightlyAlerts.Vanished(run, history, allShards));
            }

            notices.AddRange(NightlyAlerts.UnpairedSlowdowns(run, history));
            notices.AddRange(check.Charts.Select(folder => $"a comparison is charted in {Figures.Path(folder)}"));
            summary = new NightSummary(run.Commit.Id, check.Rulings, alerts, notices);
        }
        finally
        {
            Report.Refresh(project.Store, all: false, cancellation: CancellationToken.None);
        }

        tell(summary, run);
        log.Add(summary.Rulings);
        return summary;
    }

    /// <summary>
    /// What belongs to the night as a whole is done once: by the first shard, and not when the user picked cases.
    /// </summary>
    private static bool IsWhole(WorkloadRequest request) =>
        request is { Shard: null or { Index: 1 }, Filters.Count: 0, Subjects.Count: 0 };

    private async Task<List<string>> AcceptedAsync(CancellationToken cancellation)
    {
        var repository = project.Repository;
        List<string> commits = [];
        foreach (var name in project.Config.Accepted)
        {
            if (await repository.TryResolveAsync(name, cancellation) is { } commit)
            {
                commits.Add(commit);
            }
            else
            {
                project.Progress.Warn($"{project.Config.Path} accepts '{name}', which is not a commit of this clone");
            }
        }

        return commits;
    }
}
