using FlyDiag.Measuring;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Causes;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Running;

/// <summary>
/// Measures a workload on one revision. It can make a run, compare the revision with baselines, or do first the one and
/// then the other.
/// </summary>
internal sealed class RunMeasurement
{
    private readonly IProgressListener progress;
    private readonly Workload workload;
    private readonly SamplingPlan plan;
    private readonly Revision revision;
    private readonly BaselineRevisions baselines;
    private readonly List<GroupSampler> groups = [];
    private readonly Dictionary<(string Subject, string Baseline), SubjectEvidence> evidence = [];

    private readonly Measure measure;
    private readonly WorkCounting counting;

    private RunMeasurement(
        UserProject project,
        Workload workload,
        SamplingPlan plan,
        Revision revision,
        BaselineRevisions baselines,
        Measure measure
    )
    {
        progress = project.Progress;
        this.workload = workload;
        this.plan = plan;
        this.revision = revision;
        this.baselines = baselines;
        this.measure = measure;

        // A run that no comparison follows is not slowed by counts that nobody asked for. The built-in C# pipelines are
        // counted anyway, since comparing them is the purpose of this project.
        counting = new WorkCounting(project, measure, subject =>
            measure != Measure.Usual || !IsStandaloneRun || subject.IsRoslynPipeline
        );
    }

    /// <summary>
    /// Whether the run stands alone, so that no comparison will follow it, in this command or a later one.
    /// </summary>
    public bool IsStandaloneRun { get; set; }

    /// <summary>The subjects that built, from both sides of every pair.</summary>
    public List<Subject> PairedSubjects =>
        [
            .. groups
                .SelectMany(group => group.Pairs)
                .SelectMany(pair => new[] { pair.Base.Built.Subject, pair.Head.Built.Subject })
                .OfType<Subject>(),
        ];

    /// <summary>Builds every subject at the revision and at its baselines.</summary>
    public static async Task<RunMeasurement> BuildAsync(
        UserProject project,
        Workload workload,
        Revision revision,
        BaselineRevisions baselines,
        SamplingPlan plan,
        Measure measure,
        CancellationToken cancellation
    )
    {
        var measurement = new RunMeasurement(project, workload, plan, revision, baselines, measure);
        foreach (var group in workload.Groups)
        {
            measurement.groups.Add(
                await GroupSampler.BuildAsync(group, revision, baselines, plan, project.Progress.Note, cancellation)
            );
        }

        measurement.PairUp();
        return measurement;
    }

    /// <summary>
    /// Makes the plan's launches and returns the run. If the measurement is cancelled, returns the cases that were
    /// finished, in a run that is marked partial.
    /// </summary>
    public async Task<Run> RunAsync(CommitInfo commit, CancellationToken cancellation)
    {
        var started = DateTimeOffset.UtcNow;
        var isFinished = false;
        try
        {
            await counting.CountAsync(
                groups,
                measure == Measure.Work && IsStandaloneRun ? CountRule.LeastLaunches : 1,
                cancellation
            );
            if (measure != Measure.Work)
            {
                await progress.FollowAsync(report => LaunchAllAsync(report, cancellation));
            }

            isFinished = true;
        }
        catch (OperationCanceledException)
        {
            progress.Note("Interrupted; keeping the cases that were finished.");
        }

        var results = groups
            .SelectMany(group => group.Results)
            .Select(entry => counting.ResultOf(entry.Head, entry.Case, entry.Result))
            .OfType<CaseResult>()
            .Select(result => result with { Untimed = measure == Measure.Work })
            .ToList();
        return new Run
        {
            Id = Run.NewId(started),
            Started = started,
            Engine = Engines.Sampler,
            Commit = commit,
            Machine = ThisMachine.Describe(),
            Partial = !isFinished,
            Shard = workload.Shard?.ToString(),
            Subjects = [.. groups.SelectMany(group => group.Subjects).GroupBy(subject => subject.Name).Select(Merge)],
            Notes = counting.NotesOn(results) is { Count: > 0 } notes ? notes : null,
            Results = results,
        };
    }

    /// <summary>
    /// Makes launches until the verdicts are decided or the budget ends, in addition to those of the run if there was
    /// one. Returns one comparison for each baseline.
    /// </summary>
    public async Task<List<PairedComparison>> CompareAsync(
        CommitInfo commit,
        ComparisonOptions options,
        CancellationToken cancellation
    )
    {
        var judge = new Judge(options, evidence.Count, evidence.Values.Sum(subject => subject.Cases.Count));
        var spending = new BudgetSpending(counting, [.. evidence.Values], judge, options, progress);
        var isPartial = false;
        try
        {
            await spending.RunAsync(
                groups.SelectMany(
                    group => group.Pairs,
                    (_, pair) => (pair.Base, pair.Head, evidence[KeyOf(pair.Base)])
                ),
                cancellation
            );
        }
        catch (OperationCanceledException) when (options.KeepsPartial && evidence.Values.Any(HasMeasurements))
        {
            isPartial = true;
        }

        foreach (var subject in evidence.Values)
        {
            var unsupportedCases = subject
                .Cases.Where(ofCase => ofCase.IsUnsupported)
                .DistinctBy(ofCase => ofCase.Failure!.Head.Detail);
            foreach (var unsupported in unsupportedCases)
            {
                progress.Note(
                    $"Left out: {subject.Subject} cannot take part in {unsupported.Name}: "
                        + $"{unsupported.Failure!.Head.Detail}"
                );
            }
        }

        List<PairedComparison> comparisons = [];
        foreach (var before in baselines.Commits)
        {
            var causes = new CauseFinder(
                ComparisonWith(before),
                verdict => CaseOf(verdict, before),
                options.Profiler,
                progress
            );
            var explained = await causes.ExplainAsync(cancellation);
            if (!options.KeepsPartial)
            {
                cancellation.ThrowIfCancellationRequested();
            }

            comparisons.Add(explained with { Partial = isPartial || cancellation.IsCancellationRequested });
        }

        return comparisons;

        PairedComparison ComparisonWith(CommitInfo before)
        {
            var subjects = evidence
                .Where(entry => entry.Key.Baseline == before.Id)
                .Select(entry => entry.Value)
                .ToList();
            var judged = judge.Compare(before, commit, subjects) with { Partial = isPartial };
            var comparison = spending.CheckAgainstTime(judged, subjects);
            var baseline = baselines.RevisionOf(before.Id);
            return comparison with
            {
                Warnings = [.. groups.SelectMany(group => group.WarningsAgainst(before.Id)).Distinct()],
                OlderBuilds = [.. new[] { baseline.OlderBuild, revision.OlderBuild }.OfType<OlderBuild>()],
                Machine = ThisMachine.Describe(),
                Notes =
                [
                    .. counting.NotesAgainst(before.Id),
                    .. baseline.Warnings.Union(revision.Warnings).Select(warning => $"Warning: {warning}."),
                    .. OlderBuildNotes("base", baseline.OlderBuild),
                    .. OlderBuildNotes("head", revision.OlderBuild),
                ],
            };
        }
    }

    private ComparedCase CaseOf(MetricVerdict verdict, CommitInfo baseline)
    {
        var key = (verdict.Subject, baseline.Id);
        var (before, after) = groups
            .SelectMany(group => group.Pairs)
            .First(pair => KeyOf(pair.Base) == key && pair.Base.Cases.Any(IsVerdictCase));
        var counts = evidence[key].Cases.First(measured => measured.Name == verdict.Case).Counts;
        return new ComparedCase(before.Built.Subject!, after.Built.Subject!, before.Cases.First(IsVerdictCase), counts);

        bool IsVerdictCase(Case measured) => measured.Name == verdict.Case;
    }

    private static string[] OlderBuildNotes(string side, OlderBuild? build) =>
        build is null
            ? []
            : [$"The {side} uses a build from {Wording.Wait(TimeSpan.FromSeconds(build.AgeSeconds))} earlier."];

    private static bool HasMeasurements(SubjectEvidence subject) =>
        subject.Cases.Any(ofCase => ofCase.WasMeasured || ofCase.Counts is { Obstacle: null });

    private async Task LaunchAllAsync(Action<SamplingStep> report, CancellationToken cancellation)
    {
        var estimate = new ProgressEstimate(workload, plan.Launches);
        foreach (var group in groups)
        {
            while (!group.IsFinished)
            {
                var launches = await group.LaunchAsync(
                    (launch, measured) => report(estimate.Begin(group.Group, launch, measured)),
                    cancellation
                );
                launches.ForEach(entry => evidence[KeyOf(entry.Base)].Add(entry.Launch));
            }
        }
    }

    /// <summary>
    /// Creates the evidence for each subject and baseline. It takes the pairs from all of the groups, and starts with
    /// the failures of any side that did not build.
    /// </summary>
    private void PairUp()
    {
        var pairs = groups.SelectMany(
            group => group.Pairs,
            (group, pair) => (pair.Base, pair.Head, Runners: group.RunnersOf(pair.Base, pair.Head))
        );
        foreach (var subjectPairs in pairs.GroupBy(pair => KeyOf(pair.Base)))
        {
            var name = subjectPairs.Key.Subject;
            var source = new RunnerPairSource(
                [.. subjectPairs.Select(pair => pair.Runners).OfType<RunnerPair>()],
                (launch, measured) => progress.Note($"  {name}, launch {launch + 1}: {measured.Name}")
            );
            var subject = new SubjectEvidence(baselines.WatchedAt(subjectPairs.Key.Baseline, name), source);
            foreach (var (before, after, _) in subjectPairs.Where(pair => pair.Runners is null))
            {
                var unbuilt = before.Cases.Select(measured => new CasePair(
                    before.BuildResultOf(measured),
                    after.BuildResultOf(measured),
                    TimeSpan.Zero
                ));
                subject.Add(new PairedLaunch([.. unbuilt], TimeSpan.Zero));
            }

            evidence[subjectPairs.Key] = subject;
        }
    }

    private static (string Subject, string Baseline) KeyOf(Participant before) =>
        (before.Settings.Name, before.Baseline!);

    /// <summary>Merges the descriptions of one subject, which is launched separately for each workspace.</summary>
    private static SubjectInfo Merge(IEnumerable<SubjectInfo> launches) =>
        launches.OrderBy(info => info.Sync is null).First() with
        {
            StartupMs = [.. launches.SelectMany(info => info.StartupMs)],
            PeakMemoryBytes = launches.Max(info => info.PeakMemoryBytes),
            Warnings = [.. launches.SelectMany(info => info.Warnings).Distinct()],
        };
}
