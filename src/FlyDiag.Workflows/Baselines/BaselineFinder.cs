using FlyDiag.Results.Changes;
using FlyDiag.Results.Indexing;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Baselines;

/// <summary>Derives from the stored files what each case is measured against, and what is still in doubt.</summary>
internal sealed class BaselineFinder
{
    /// <summary>A case whose last check lies further back is not held against it.</summary>
    private const int RecentCheckpoints = 30;

    private readonly StoredChecks stored;
    private readonly CaseIndex<Checkpoint> nights;
    private readonly Lazy<CaseIndex<Run>> runs;

    /// <param name="isNightly">A backfill reports no regression, so a night does not go on from it.</param>
    /// <param name="store">It has the runs, and the rest of the checks of which only the heads were given.</param>
    public BaselineFinder(
        CommitInfo commit,
        Func<string, int?> distanceOf,
        StoredChecks stored,
        bool isNightly,
        RunStore? store = null
    )
    {
        (Commit, DistanceOf, this.stored) = (commit, distanceOf, stored);
        Reported = [.. stored.ChangeSets.Where(set => set.Nightly == isNightly).SelectMany(set => set.Changes)];
        nights = new(
            NearestFirst(stored.Checkpoints.Where(check => check.Nightly || !isNightly), check =>
                (check.Commit, check.Started)
            ),
            check => check.HeadOf,
            check => store is null ? check : new CheckpointStore(store).Whole(check)
        );

        // The runs are read only for a case that no check knows.
        runs = new(() =>
        {
            var others = store
                ?.LoadHeads()
                .Where(run =>
                    run.Engine == Engines.Sampler && run.Commit.Id != commit.Id && run.Commit.Id != CommitInfo.None.Id
                );
            return new(
                NearestFirst(others ?? [], run => (run.Commit, run.Started)),
                run => run.HeadOf,
                run => store!.Summary(run)
            );
        });
    }

    public CommitInfo Commit { get; }

    /// <summary>These are the changes that earlier nights have reported.</summary>
    public IReadOnlyList<Change> Reported { get; }

    /// <summary>It gives 0 for the commit to be measured, more for an older one, and null for no ancestor.</summary>
    public Func<string, int?> DistanceOf { get; }

    private IEnumerable<Checkpoint> Checkpoints => nights.All;

    public List<Watch> Watch(Workload workload)
    {
        var metrics = workload.Metrics.ToLookup(one => one.Id, one => one.Metric);
        return [.. workload.Cases.SelectMany(one => Watch(one.Id, one.Fingerprint, metrics[one.Id]))];
    }

    /// <summary>One for each metric.</summary>
    /// <param name="metrics">Null for those that every case has.</param>
    public List<Watch> Watch(CaseId id, string fingerprint, IEnumerable<string>? metrics = null)
    {
        var baselines = Nearest(id)?.Baselines.Where(baseline => IsBaselineOf(baseline, id)).ToList() ?? [];
        var usual = baselines.Find(one => one.Metric is null)
            ?? AfterReport(id, fingerprint)
            ?? Measured(id)
            ?? Borrowed(id);
        var last = Checkpoints
            .Take(RecentCheckpoints)
            .Where(one => one.Commit.Id != Commit.Id)
            .Select(one => one.Comparisons.Where(comparison => HasFigures(comparison, id)).ToList())
            .FirstOrDefault(comparisons => comparisons.Count > 0);
        return
        [
            .. from metric in metrics ?? MetricCatalog.All.Where(one => !one.IsOptional).Select(one => one.Name)
            let baseline = baselines.Find(one => one.Metric == metric) is { } own ? own with { Metric = null } : usual
            select new Watch(
                new CaseMetric(id, metric),
                fingerprint,
                baseline,
                last?.Find(comparison => comparison.Base.Id == baseline?.Commit)
            ),
        ];
    }

    /// <summary>Gives the earlier regressions and failures that are still there tonight, or were until tonight.</summary>
    public List<ChangeMark> StatesWith(Checkpoint tonight)
    {
        var earlier = stored
            .ChangeSets.SelectMany(set => set.Changes)
            .Where(change => DistanceOf(change.Range.After) is not null)
            .ToList();
        if (earlier.TrueForAll(change => change.Verdict == Verdict.Faster))
        {
            return [];
        }

        var recent = Checkpoints.Take(RecentCheckpoints).Append(tonight).SelectMany(check => check.AllComparisons);
        var history = new ChangeHistory([.. stored.Checkpoints, tonight], [.. recent], commit => -DistanceOf(commit));
        return history
            .Track(earlier.Concat(tonight.Changes!).SelectMany(change => ChangeMark.Of(change)))
            .FindAll(mark =>
                !tonight.Changes!.Contains(mark.Change)
                && (
                    mark.State is ChangeState.Open or ChangeState.PartlyFixed or ChangeState.PerhapsFixed
                    || (mark.State, mark.MeasuredAt) == (ChangeState.Fixed, Commit.Id)
                )
            );
    }

    public bool IsStored(CaseId id) => Nearest(id) is not null;

    /// <summary>Gives the stored suspicions about these cases, without cases that a later night has settled.</summary>
    public IEnumerable<Doubt> DoubtsOn(IEnumerable<CaseId> cases) =>
        from id in cases
        from doubt in Nearest(id)?.Doubts ?? []
        where doubt.Suspicion.Covers.Any(one => one.Id == id)
        where DistanceOf(doubt.Suspicion.Before) is not null && DistanceOf(doubt.Suspicion.After) is not null
        group id.Case by doubt into open
        select open.Key with
        {
            Suspicion = open.Key.Suspicion with { Cases = [.. open] },
        };

    /// <summary>What was measured with uncommitted changes says nothing of any commit.</summary>
    private IEnumerable<T> NearestFirst<T>(
        IEnumerable<T> all,
        Func<T, (CommitInfo Commit, DateTimeOffset Started)> headOf
    ) =>
        all.Where(item => !headOf(item).Commit.Dirty && DistanceOf(headOf(item).Commit.Id) is not null)
            .OrderBy(item => DistanceOf(headOf(item).Commit.Id))
            .ThenByDescending(item => headOf(item).Started);

    private Checkpoint? Nearest(CaseId id) =>
        nights.CandidatesFor(id).FirstOrDefault(one => one.Baselines.Any(baseline => IsBaselineOf(baseline, id)));

    /// <summary>One that was rewritten away is left out.</summary>
    private bool IsBaselineOf(Baseline baseline, CaseId id) =>
        (baseline.Subject, baseline.Case) == (id.Subject, id.Case) && DistanceOf(baseline.Commit) is not null;

    private static bool HasFigures(PairedComparison comparison, CaseId id) =>
        comparison.Verdicts.Any(one =>
            one.Case == id.Case && one.Subject == id.Subject && one.Verdict != Verdict.Failed
        );

    /// <summary>This very commit has failed a night for it, by a version that stored no baselines.</summary>
    private Baseline? AfterReport(CaseId id, string fingerprint) =>
        Reported.Any(change =>
            change.IsRegression && change.After == Commit.Id && change.Covers.Any(one => one.Id == id)
        )
            ? new Baseline(id.Subject, id.Case, Commit.Id, fingerprint)
            : null;

    private Baseline? Measured(CaseId id) =>
        (
            from run in runs.Value.CandidatesFor(id)
            from result in run.Results
            where (result.Subject, result.Case, result.Status) == (id.Subject, id.Case, CaseStatus.Ok)
            select new Baseline(id.Subject, id.Case, run.Commit.Id, result.Fingerprint)
        ).FirstOrDefault();

    /// <summary>
    /// A new or renamed case takes the baseline of the most similar other one. With none, uncommitted changes are held
    /// against their commit, since they cannot become the baseline themselves.
    /// </summary>
    private Baseline? Borrowed(CaseId id)
    {
        var newest = Checkpoints
            .FirstOrDefault(one => one.Baselines.Count > 0)
            ?.Baselines.Where(other => other.Metric is null && DistanceOf(other.Commit) is not null)
            ?? [];
        var similar = newest
            .OrderByDescending(other => (other.Subject == id.Subject, other.Case == id.Case))
            .FirstOrDefault();
        return
            (similar?.Commit ?? runs.Value.All.FirstOrDefault()?.Commit.Id ?? (Commit.Dirty ? Commit.Id : null))
                is { } other
            ? new Baseline(id.Subject, id.Case, other, Fingerprint: null)
            : null;
    }
}
