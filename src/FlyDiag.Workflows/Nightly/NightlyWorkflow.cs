using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Reporting;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.Comparing;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Running;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Nightly;

/// <summary>Measures the current commit in pairs with its baselines, and bisects what has regressed.</summary>
internal sealed class NightlyWorkflow(UserProject project, SamplingPlan plan, ComparisonOptions options, bool withSuite)
{
    private readonly RulingStore rulings = new(project.Store);
    private readonly ComparisonOptions strict = options with { Risk = ComparisonOptions.NightlyRisk };
    private readonly List<string> alerts = [];
    private readonly List<string> notices = [];

    /// <summary>Profile each commit that is to blame, beside its parent.</summary>
    public bool WithProfiles { get; init; }

    /// <param name="tell">
    /// Tells the user. A night that dies before this returns tells of its regressions the next time.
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
        var earlier = rulings.LoadRulings().SelectMany(file => file.Rulings).ToList();
        try
        {
            var night = await MeasureAsync(workload, commit, earlier, cancellation);
            var ranges = new CommitRanges(
                project,
                new RevisionComparer(project, strict),
                workload,
                commit,
                cancellation
            );
            var decision = new NightDecision(night, ranges);
            var check = await decision.DecideAsync();

            var comparer = new RevisionComparer(project, options);
            var reported = earlier
                .Where(ruling => ruling.After != commit.Id)
                .Select(ruling => ruling.Culprit)
                .OfType<string>()
                .ToHashSet();
            var search = new CulpritSearch(project, comparer, workload, night, ranges, reported)
            {
                WithProfiles = WithProfiles,
            };
            await search.RunAsync(decision.Rulings.Where(ruling => ruling.IsSlower), cancellation);

            await LookBesideThePairsAsync(request, night.Run, cancellation);
            var summary = Summarize(night, decision, search, comparer);
            tell(summary);
            rulings.Add([.. summary.Rulings.Where(ruling => ruling.IsChange), .. search.Known, .. decision.Accepted]);
            rulings.Add(check);
            return summary;
        }
        finally
        {
            Report.Refresh(project.Store, all: false, cancellation: CancellationToken.None);
        }
    }

    private async Task<CheckedCommit> MeasureAsync(
        Workload workload,
        CommitInfo commit,
        List<Ruling> earlier,
        CancellationToken cancellation
    )
    {
        var check = new BaselineCheck(project, plan, strict);
        var finder = await check.FinderAsync(
            commit.Id,
            rulings.LoadChecks().Where(one => one.Nightly),
            earlier,
            cancellation
        );
        var cases = workload.Cases.Select(one => finder.Watch(one.Id, one.Fingerprint)).ToList();

        // Otherwise a night that dies after its run is stored would become the next one's baseline, unchecked.
        List<Baseline> derived =
        [
            .. cases.Where(one => finder.Stored(one.Id) is null).Select(one => one.Baseline).OfType<Baseline>(),
        ];
        if (derived.Count > 0)
        {
            rulings.Add(
                new PairedCheck
                {
                    Started = DateTimeOffset.UtcNow,
                    Commit = commit,
                    Nightly = true,
                    Baselines = derived,
                }
            );
        }

        // In the cache, like its baselines: a build must not write to the checkout, nor find more there than they do.
        using var revision = await project.Revisions.OpenAsync(commit, cancellation);
        return await check.MeasureAsync(workload, revision, commit, cases, cancellation);
    }

    /// <summary>Failed cases, cases that are gone, and the BenchmarkDotNet suite.</summary>
    private async Task LookBesideThePairsAsync(WorkloadRequest request, Run run, CancellationToken cancellation)
    {
        // What belongs to the night as a whole is done once: by the first shard, and not when the user picked cases.
        var isWhole =
            request is { Shard: null or { Index: 1 }, Filters.Count: 0, Subjects.Count: 0, Scenarios.Count: 0 };
        var (imported, suiteFailure) =
            withSuite && isWhole && BenchmarkSuite.Find(project) is { } suite
                ? await BenchmarkSuite.RunAsync(suite, ["--filter", "*"], project, cancellation)
                : ([], null);
        var history = History.From(project.Store.LoadSummaries());
        alerts.AddRange(NightlyAlerts.Failures([run, .. imported], history));
        if (suiteFailure is not null)
        {
            alerts.Add($"the BenchmarkDotNet suite failed: {suiteFailure.Detail}");
        }

        if (isWhole)
        {
            var allShards = await (request with { Shard = null }).ResolveAsync(project.Progress.Warn, cancellation);
            notices.AddRange(NightlyAlerts.Vanished(run, history, allShards));
        }

        notices.AddRange(NightlyAlerts.UnpairedSlowdowns(run, history));
    }

    private NightSummary Summarize(
        CheckedCommit night,
        NightDecision decision,
        CulpritSearch search,
        RevisionComparer comparer
    )
    {
        var eventful = night.Comparisons.Where(one =>
            one.HasRegression || one.Results.Any(result => result.Verdict is Verdict.Faster or Verdict.Unclear)
        );
        var remedy = "; if the baseline is broken for good, list a later commit under 'accepted'";
        return new NightSummary(night.Run)
        {
            Regressions = search.Regressions,
            Rulings = [.. search.Regressions, .. decision.Rulings.Where(ruling => !ruling.IsSlower)],
            HasBaseline = night.Cases.Count(watched => watched.Baseline is not null) > decision.Restarted.Count,
            Alerts =
            [
                .. alerts,
                .. ByCause(decision.Unchecked.Where(one => night.Answered(one.Case)), (cases, cause) =>
                    $"{cases} could not be checked: "
                    + $"{cause}{(cause.StartsWith("base ", StringComparison.Ordinal) ? remedy : "")}"
                ),
            ],
            Notices =
            [
                .. ByCause(decision.Restarted, (cases, cause) =>
                    $"the history of {cases} starts afresh, since the baseline cannot answer: {cause}"
                ),
                .. decision
                    .Accepted.Where(ruling => ruling.IsSlower)
                    .Select(ruling => $"a commit is accepted for {NightSummary.Describe(ruling)}"),
                .. search.Known.Select(ruling => $"reported before: {NightSummary.Describe(ruling)}"),
                .. search.Notices,
                .. notices,
                .. eventful.Select(one => $"a comparison is charted in {Figures.Path(comparer.Publish(one))}"),
            ],
        };
    }

    private static IEnumerable<string> ByCause(
        IEnumerable<(CaseId Case, string Cause)> failures,
        Func<string, string, string> describe
    ) =>
        from failure in failures.Distinct()
        group failure.Case by failure.Cause into cases
        select describe(
            cases.Count() == 1 ? $"{cases.First()}" : $"{cases.First()} and {cases.Count() - 1} more",
            cases.Key
        );
}
