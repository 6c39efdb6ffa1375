using FlyDiag.Results.Changes;
using FlyDiag.Results.Indexing;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Baselines;

/// <summary>One metric of a case, as it is to be measured now.</summary>
/// <param name="Fingerprint">The case's.</param>
/// <param name="Baseline">Null where no ancestor was ever measured.</param>
/// <param name="LastCheck">That of the case's last night, if it was against the same baseline.</param>
internal sealed record Watch(CaseMetric Key, string Fingerprint, Baseline? Baseline, PairedComparison? LastCheck = null)
{
    public CaseId Id => Key.Id;

    public Baseline At(string commit) => new(Id.Subject, Id.Case, commit, Fingerprint);
}

/// <summary>Derives from the stored files what each case is measured against, and what is still in doubt.</summary>
internal sealed class BaselineFinder
{
    /// <summary>A case whose last check lies further back is not held against it.</summary>
    private const int RecentCheckpoints = 30;

    private readonly CommitInfo commit;
    private readonly CaseIndex<Checkpoint> nights;
    private readonly Lazy<CaseIndex<Run>> runs;
    private readonly IReadOnlyList<Change> reported;

    /// <param name="distanceOf">As <see cref="DistanceOf"/>.</param>
    /// <param name="reported">The changes of earlier nights.</param>
    /// <param name="runs">Read only for a case that no checkpoint knows.</param>
    /// <param name="store">Loads the checkpoints and runs of which only the heads were given.</param>
    public BaselineFinder(
        CommitInfo commit,
        Func<string, int?> distanceOf,
        IEnumerable<Checkpoint> checkpoints,
        Func<IEnumerable<Run>> runs,
        IReadOnlyList<Change> reported,
        RunStore? store = null
    )
    {
        (this.commit, DistanceOf, this.reported) = (commit, distanceOf, reported);

        // What was measured with uncommitted changes says nothing of any commit.
        nights = new(
            checkpoints
                .Where(one => !one.Commit.Dirty && distanceOf(one.Commit.Id) is not null)
                .OrderBy(one => distanceOf(one.Commit.Id))
                .ThenByDescending(one => one.Started),
            one => one.HeadOf,
            one => store is null ? one : new CheckpointStore(store).Whole(one)
        );
        this.runs = new(() =>
            new(
                runs()
                    .Where(run => run is { Engine: Engines.Sampler, Commit.Dirty: false })
                    .Where(run => run.Commit.Id != commit.Id && run.Commit.Id != CommitInfo.None.Id)
                    .Where(run => distanceOf(run.Commit.Id) is not null)
                    .OrderBy(run => distanceOf(run.Commit.Id))
                    .ThenByDescending(run => run.Started),
                run => run.HeadOf,
                run => store is null ? run : store.Summary(run)
            )
        );
    }

    /// <summary>Of a commit from the one to be measured, in any order of ancestry; null if it is no ancestor.</summary>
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
        var stored = Nearest(id)?.Baselines.Where(baseline => Holds(baseline, id)).ToList() ?? [];
        var usual = stored.Find(one => one.Metric is null) ?? Reported(id, fingerprint) ?? Measured(id) ?? Borrowed(id);
        var last = Checkpoints
            .Take(RecentCheckpoints)
            .Where(one => one.Commit.Id != commit.Id)
            .Select(one => one.Comparisons.Where(comparison => HasFigures(comparison, id)).ToList())
            .FirstOrDefault(comparisons => comparisons.Count > 0);
        return
        [
            .. from metric in metrics ?? MetricCatalog.All.Where(one => !one.IsOptional).Select(one => one.Name)
            let baseline = stored.Find(one => one.Metric == metric) is { } own ? own with { Metric = null } : usual
            select new Watch(
                new CaseMetric(id, metric),
                fingerprint,
                baseline,
                last?.Find(comparison => comparison.Base.Id == baseline?.Commit)
            ),
        ];
    }

    /// <summary>The earlier commits' comparisons with a baseline, the newest first.</summary>
    public IEnumerable<PairedComparison> Against(string baseline) =>
        Checkpoints
            .TakeWhile(one => DistanceOf(one.Commit.Id) < DistanceOf(baseline))
            .SelectMany(one => one.Comparisons)
            .Where(comparison => comparison.Base.Id == baseline && comparison.Head.Id != commit.Id);

    public bool IsStored(CaseId id) => Nearest(id) is not null;

    /// <summary>Each with those of these cases for which no later night has settled it.</summary>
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

    private Checkpoint? Nearest(CaseId id) =>
        nights.CandidatesFor(id).FirstOrDefault(one => one.Baselines.Any(baseline => Holds(baseline, id)));

    /// <summary>One that was rewritten away is left out.</summary>
    private bool Holds(Baseline baseline, CaseId id) =>
        (baseline.Subject, baseline.Case) == (id.Subject, id.Case) && DistanceOf(baseline.Commit) is not null;

    private static bool HasFigures(PairedComparison comparison, CaseId id) =>
        comparison.Verdicts.Any(one =>
            one.Case == id.Case && one.Subject == id.Subject && one.Verdict != Verdict.Failed
        );

    /// <summary>This very commit has failed a night for it, by a version that stored no baselines.</summary>
    private Baseline? Reported(CaseId id, string fingerprint) =>
        reported.Any(change =>
            change.IsRegression && change.After == commit.Id && change.Covers.Any(one => one.Id == id)
        )
            ? new Baseline(id.Subject, id.Case, commit.Id, fingerprint)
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
            (similar?.Commit ?? runs.Value.All.FirstOrDefault()?.Commit.Id ?? (commit.Dirty ? commit.Id : null))
                is { } other
            ? new Baseline(id.Subject, id.Case, other, Fingerprint: null)
            : null;
    }
}
