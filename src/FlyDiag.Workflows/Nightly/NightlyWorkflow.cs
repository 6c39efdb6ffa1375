using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Reporting;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Indexing;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.Blame;
using FlyDiag.Workflows.Comparing;
using FlyDiag.Workflows.Counts;
using FlyDiag.Workflows.Inspecting;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Running;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Nightly;

/// <summary>Measures the current commit in pairs with its baselines, and bisects what has regressed.</summary>
internal sealed class NightlyWorkflow(UserProject project, SamplingPlan plan, ComparisonOptions options, bool withSuite)
{
    private readonly ComparisonOptions strict = options with { Risk = ComparisonOptions.NightlyRisk };
    private readonly List<string> alerts = [];
    private readonly List<string> notices = [];

    /// <param name="tell">
    /// Reports the summary to the user. The checkpoint is stored only afterwards, so if the night dies before this
    /// returns, the next night reports its regressions.
    /// </param>
    public async Task<NightSummary> RunAsync(
        WorkloadRequest request,
        Action<NightSummary> tell,
        CancellationToken cancellation
    )
    {
        await project.Commits.CommitAsync("HEAD", cancellation);
        var commit = await project.Revisions.CurrentAsync(cancellation);
        var workload = await request.ResolveAsync(project.Progress.Warn, cancellation);
        project.Store.EnsureWritable();
        await OtherBranches.RecordAsync(project, commit, cancellation);
        var allShards = request.Shard is null
            ? workload
            : await (request with { Shard = null }).ResolveAsync(_ => { }, cancellation);
        notices.AddRange(UncheckedGates.Of(options, allShards));
        try
        {
            var night = await DecideAsync(workload, commit, cancellation);
            if (options.Profiler != ProfilerUse.Never)
            {
                await ProfileAsync(night.Changes, workload, cancellation);
            }

            await CollectAlertsAsync(request, allShards, night.Measured.Run, cancellation);
            var summary = Summarize(night);
            tell(summary);
            night.Store(project.Store);
            return summary;
        }
        finally
        {
            Publishing.TryDraw(project.Progress, () =>
                Report.Refresh(project.Store, all: false, cancellation: default)
            );
        }
    }

    private async Task<NightOutcome> DecideAsync(Workload workload, CommitInfo commit, CancellationToken cancellation)
    {
        var check = new BaselineCheck(project, plan, strict);
        var past = await check.CreateFinderAsync(commit, isNightly: true, cancellation);
        var watches = past.Watch(workload);

        // Baselines that no checkpoint has yet are stored before measuring. Otherwise a night that dies after storing
        // its run would become the next night's baseline without having been checked.
        var derived = Watch.Compact(
            watches.Where(watch => !past.IsStored(watch.Id)).Select(watch => (watch, watch.Baseline))
        );
        if (derived.Count > 0)
        {
            var initial = new Checkpoint
            {
                Started = DateTimeOffset.UtcNow,
                Commit = commit with { Dirty = false },
                Nightly = true,
            };
            new CheckpointStore(project.Store).Add(initial with { Baselines = derived, Changes = [] }, rulings: []);
        }

        var comparer = CommitComparer.Of(project, workload, cancellation);
        var accepted = await AcceptedCommits.ResolveAsync(comparer, project.Config.Accepted, project.Config.Path);
        return await new Night(comparer, past, accepted, strict).RunAsync(watches, currentWatches =>
            check.MeasureAsync(workload, commit, currentWatches, project.Save, cancellation)
        );
    }

    /// <summary>Profiles each culprit once, on the case whose time it raised most surely.</summary>
    private async Task ProfileAsync(List<Change> changes, Workload workload, CancellationToken cancellation)
    {
        var chosen = changes
            .Where(change => change is { IsRegression: true, Culprit: not null })
            .Where(change => change.Lead.Definition.Unit == MetricUnit.Milliseconds)
            .OrderByDescending(change => (!change.Lead.Follows, change.Lead.SmallestChange))
            .DistinctBy(change => change.Culprit);
        foreach (var change in chosen.ToList())
        {
            var culprit = await project.Commits.CommitAsync(change.Culprit!, cancellation);
            if (
                await new GrowthWorkflow(project).TryExplainAsync(culprit, change.Lead, workload, cancellation)
                is not { } growth
            )
            {
                continue;
            }

            if (growth.WaitingMs is { } waiting)
            {
                notices.Add($"{VerdictWording.Where(change.Lead)}: {FunctionWording.Waiting(waiting)}");
            }

            changes[changes.IndexOf(change)] = change with
            {
                Grew = [.. growth.Grew.Take(FunctionChange.MostListed)],
                FlameGraph = Path.GetRelativePath(project.Store.Root, growth.Page).Replace('\\', '/'),
            };
        }
    }

    /// <summary>
    /// Runs the BenchmarkDotNet suite if it is due. Then collects the alerts and notices about failed cases, about
    /// cases that are gone, and about the suite.
    /// </summary>
    private async Task CollectAlertsAsync(
        WorkloadRequest request,
        Workload allShards,
        Run run,
        CancellationToken cancellation
    )
    {
        // Work for the night as a whole is done once, by the first shard, and not at all if the user picked cases.
        var coversWholeNight =
            request is { Shard: null or { Index: 1 }, Filters.Count: 0, Subjects.Count: 0, Scenarios.Count: 0 };
        var (imported, suiteFailure) =
            withSuite && coversWholeNight && BenchmarkSuite.Find(project) is { } suite
                ? await BenchmarkSuite.RunAsync(suite, ["--filter", "*"], project, cancellation)
                : ([], null);
        var index = new StoreIndex(project.Store);
        var history = RunHistory.From(index.Summaries(index.Newest.Append(run.Commit).DistinctBy(commit => commit.Id)));
        alerts.AddRange(NightlyAlerts.Failures([run, .. imported], history));
        if (suiteFailure is not null)
        {
            alerts.Add($"the BenchmarkDotNet suite failed: {suiteFailure.Detail}");
        }

        if (coversWholeNight)
        {
            notices.AddRange(NightlyAlerts.Vanished(run, history, allShards));
        }

        notices.AddRange(NightlyAlerts.UnpairedSlowdowns(run, history));
    }

    private NightSummary Summarize(NightOutcome night)
    {
        var eventful = night.Measured.Comparisons.Where(comparison =>
            comparison.Undecided.Any() || ChangeFinder.In(comparison).Count > 0
        );
        var charts = eventful
            .Select(comparison => Publishing.TryPublish(project, comparison, listed: false))
            .OfType<string>();

        // A night that only counts work has a run without times. The run's note about that is left out, because the
        // headline already says that the result is about counted work.
        var notesOfRun = night.Measured.Run.Notes?.Except([CountNotes.Untimed]) ?? [];
        notices.AddRange(night.Measured.Comparisons.SelectMany(comparison => comparison.Notes).Union(notesOfRun));
        notices.AddRange(charts.Select(folder => $"a comparison is charted in {ProgressFormat.Path(folder)}"));
        return new NightSummary(night, alerts, notices);
    }
}
