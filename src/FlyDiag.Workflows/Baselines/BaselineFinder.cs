using FlyDiag.Results.Changes;
using FlyDiag.Results.Indexing;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Baselines;

/// <summary>
/// Derives from the stored files which baseline each case is compared with, and which suspicions and regressions are
/// still open.
/// </summary>
internal sealed class BaselineFinder
{
    /// <summary>
    /// The number of checkpoints whose comparisons are used. Tonight's ratio of a case is not compared with an older
    /// one.
    /// </summary>
    private const int RecentCheckpoints = 30;

    private readonly StoredChecks stored;
    private readonly CaseIndex<Checkpoint> nights;
    private readonly Lazy<CaseIndex<Run>> runs;

    /// <param name="isNightly">
    /// True for a night. It ignores the checkpoints of backfills, because a backfill reports no regression.
    /// </param>
    /// <param name="store">
    /// The store from which to read the runs, and the rest of each checkpoint of which only the head was given.
    /// </param>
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
            check => check.PartlyReadFile,
            check => store is null ? check : new CheckpointStore(store).LoadInFull(check)
        );

        // The runs are read only if a case has no baseline in any checkpoint.
        runs = new(() =>
        {
            var others = store
                ?.LoadHeads()
                .Where(run =>
                    run.Engine == Engines.Sampler && run.Commit.Id != commit.Id && run.Commit.Id != CommitInfo.None.Id
                );
            return new(
                NearestFirst(others ?? [], run => (run.Commit, run.Started)),
                run => run.PartlyReadFile,
                run => store!.Summary(run)
            );
        });
    }

    public CommitInfo Commit { get; }

    /// <summary>
    /// The changes that earlier nights have reported or, for a backfill, that earlier backfills have found.
    /// </summary>
    public IReadOnlyList<Change> Reported { get; }

    /// <summary>
    /// Returns a commit's distance from the commit to be measured: 0 for that commit itself, more for an older one, and
    /// null for a commit that is not an ancestor.
    /// </summary>
    public Func<string, int?> DistanceOf { get; }

    private IEnumerable<Checkpoint> Checkpoints => nights.All;

    /// <summary>Returns a watch, with its baseline, for each metric of each case of the workload.</summary>
    public List<Watch> Watch(Workload workload)
    {
        var metrics = workload.Metrics.ToLookup(key => key.Id, key => key.Metric);
        return [.. workload.Cases.SelectMany(entry => Watch(entry.Id, entry.Fingerprint, metrics[entry.Id]))];
    }

    /// <summary>Returns a watch, with its baseline, for each metric of one case.</summary>
    /// <param name="metrics">The names of the metrics, or null for those that every case has.</param>
    public List<Watch> Watch(CaseId id, string fingerprint, IEnumerable<string>? metrics = null)
    {
        var baselines = NearestCheckpointOf(id)?.Baselines.Where(baseline => IsBaselineOf(baseline, id)).ToList() ?? [];
        var usual = baselines.Find(baseline => baseline.Metric is null)
            ?? BaselineAfterReport(id, fingerprint)
            ?? BaselineFromRuns(id)
            ?? BorrowedBaseline(id);
        var lastComparisons = Checkpoints
            .Take(RecentCheckpoints)
            .Where(check => check.Commit.Id != Commit.Id)
            .Select(check => check.Comparisons.Where(comparison => HasFigures(comparison, id)).ToList())
            .FirstOrDefault(comparisons => comparisons.Count > 0);
        var names = metrics ?? MetricCatalog.All.Where(metric => !metric.IsOptional).Select(metric => metric.Name);
        List<Watch> watches = [];
        foreach (var name in names)
        {
            var baseline = baselines.Find(entry => entry.Metric == name) is { } own
                ? own with
                {
                    Metric = null,
                }
                : usual;
            var lastCheck = lastComparisons?.Find(comparison => comparison.Base.Id == baseline?.Commit);
            watches.Add(new Watch(new CaseMetric(id, name), fingerprint, baseline, lastCheck));
        }

        return watches;
    }

    /// <summary>
    /// Returns the earlier regressions and failures that are still there tonight, or were until tonight.
    /// </summary>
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

    /// <summary>Returns whether a checkpoint has a usable baseline for the case.</summary>
    public bool IsStored(CaseId id) => NearestCheckpointOf(id) is not null;

    /// <summary>
    /// Returns the stored suspicions about these cases. Each case is looked up in its nearest checkpoint, so a
    /// suspicion loses the cases that a later night has settled.
    /// </summary>
    public IEnumerable<StoredSuspicion> SuspicionsAbout(IEnumerable<CaseId> cases) =>
        from id in cases
        from carried in NearestCheckpointOf(id)?.Doubts ?? []
        where carried.Suspicion.Covers.Any(key => key.Id == id)
        where DistanceOf(carried.Suspicion.Before) is not null && DistanceOf(carried.Suspicion.After) is not null
        group id.Case by carried into openCases
        select openCases.Key with
        {
            Suspicion = openCases.Key.Suspicion with { Cases = [.. openCases] },
        };

    /// <summary>
    /// Orders the runs or checkpoints of ancestors by distance, and the newest first within one commit. Those with
    /// uncommitted changes are left out, because they say nothing about any commit.
    /// </summary>
    private IEnumerable<T> NearestFirst<T>(
        IEnumerable<T> all,
        Func<T, (CommitInfo Commit, DateTimeOffset Started)> headOf
    ) =>
        all.Where(item => !headOf(item).Commit.Dirty && DistanceOf(headOf(item).Commit.Id) is not null)
            .OrderBy(item => DistanceOf(headOf(item).Commit.Id))
            .ThenByDescending(item => headOf(item).Started);

    private Checkpoint? NearestCheckpointOf(CaseId id) =>
        nights.CandidatesFor(id).FirstOrDefault(check => check.Baselines.Any(baseline => IsBaselineOf(baseline, id)));

    /// <summary>
    /// Returns whether a baseline belongs to the case and is still an ancestor. A rewritten history can remove it.
    /// </summary>
    private bool IsBaselineOf(Baseline baseline, CaseId id) =>
        (baseline.Subject, baseline.Case) == (id.Subject, id.Case) && DistanceOf(baseline.Commit) is not null;

    private static bool HasFigures(PairedComparison comparison, CaseId id) =>
        comparison.Verdicts.Any(verdict =>
            verdict.Case == id.Case && verdict.Subject == id.Subject && verdict.Verdict != Verdict.Failed
        );

    /// <summary>
    /// Returns the current commit as the baseline if it has already failed a night for this case, and otherwise null.
    /// This serves stores from a version that wrote no baselines.
    /// </summary>
    private Baseline? BaselineAfterReport(CaseId id, string fingerprint) =>
        Reported.Any(change =>
            change.IsRegression && change.After == Commit.Id && change.Covers.Any(key => key.Id == id)
        )
            ? new Baseline(id.Subject, id.Case, Commit.Id, fingerprint)
            : null;

    /// <summary>Returns the nearest ancestor that has a run in which the case succeeded, or null.</summary>
    private Baseline? BaselineFromRuns(CaseId id) =>
        (
            from run in runs.Value.CandidatesFor(id)
            from result in run.Results
            where (result.Subject, result.Case, result.Status) == (id.Subject, id.Case, CaseStatus.Ok)
            select new Baseline(id.Subject, id.Case, run.Commit.Id, result.Fingerprint)
        ).FirstOrDefault();

    /// <summary>
    /// Returns a baseline for a new or renamed case: that of the most similar other case, or else the nearest measured
    /// ancestor. If there is neither, uncommitted changes are compared with their own commit, since they cannot become
    /// a baseline themselves.
    /// </summary>
    private Baseline? BorrowedBaseline(CaseId id)
    {
        var newest = Checkpoints.FirstOrDefault(check => check.Baselines.Count > 0)?.Baselines ?? [];
        var similar = newest
            .Where(baseline => baseline.Metric is null && DistanceOf(baseline.Commit) is not null)
            .OrderByDescending(baseline => (baseline.Subject == id.Subject, baseline.Case == id.Case))
            .FirstOrDefault();
        var commit = similar?.Commit ?? runs.Value.All.FirstOrDefault()?.Commit.Id ?? (Commit.Dirty ? Commit.Id : null);
        return commit is null ? null : new Baseline(id.Subject, id.Case, commit, Fingerprint: null);
    }
}
