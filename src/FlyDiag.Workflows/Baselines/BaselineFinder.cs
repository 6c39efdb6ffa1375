using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Baselines;

/// <summary>A case as it is to be measured now.</summary>
/// <param name="Baseline">Null where no ancestor was ever measured.</param>
/// <param name="LastCheck">
/// The newest check of an earlier commit that has a ratio of this case to that baseline.
/// </param>
internal sealed record WatchedCase(CaseId Id, string Fingerprint, Baseline? Baseline, Comparison? LastCheck = null);

/// <summary>Derives each case's baseline from the stored files.</summary>
/// <param name="distanceOf">
/// Of a commit from the one to be measured, in any order of ancestry; null if it is no ancestor.
/// </param>
internal sealed class BaselineFinder(
    string commit,
    Func<string, int?> distanceOf,
    IEnumerable<PairedCheck> allChecks,
    IEnumerable<Run> allRuns,
    IReadOnlyList<Ruling> rulings
)
{
    private readonly List<PairedCheck> checks =
    [
        .. allChecks
            .Where(check => distanceOf(check.Commit.Id) is not null)
            .OrderBy(check => distanceOf(check.Commit.Id))
            .ThenByDescending(check => check.Started),
    ];

    private readonly List<Run> runs =
    [
        .. allRuns
            .Where(run =>
                run.Engine == Engines.Sampler
                && run.Commit.Id != commit
                && run.Commit.Id != CommitInfo.None.Id
                && distanceOf(run.Commit.Id) is not null
            )
            .OrderBy(run => distanceOf(run.Commit.Id))
            .ThenByDescending(run => run.Started),
    ];

    public WatchedCase Watch(CaseId id, string fingerprint)
    {
        var baseline = Stored(id) ?? Reported(id) ?? Measured(id) ?? Borrowed(id);
        var lastCheck = checks
            .Where(check => check.Commit.Id != commit)
            .SelectMany(check => check.Comparisons)
            .FirstOrDefault(comparison =>
                comparison.Results.Any(result => result.Id == id && result.Ratio is not null)
            );
        return new WatchedCase(id, fingerprint, baseline, lastCheck?.Base.Id == baseline?.Commit ? lastCheck : null);
    }

    public Baseline? Stored(CaseId id) =>
        StoredBaselines().FirstOrDefault(baseline => (baseline.Subject, baseline.Case) == (id.Subject, id.Case));

    /// <summary>Nearest first. One that was rewritten away is left out.</summary>
    private IEnumerable<Baseline> StoredBaselines() =>
        checks.SelectMany(check => check.Baselines).Where(baseline => distanceOf(baseline.Commit) is not null);

    /// <summary>This very commit has failed a night for it, by a version that stored no baselines.</summary>
    private Baseline? Reported(CaseId id) =>
        rulings.FirstOrDefault(ruling => ruling.Id == id && ruling.After == commit && ruling.IsSlower) is { } ruling
            ? new Baseline(id.Subject, id.Case, commit, ruling.Fingerprint)
            : null;

    private Baseline? Measured(CaseId id) =>
        (
            from run in runs
            from result in run.Results
            where (result.Subject, result.Case, result.Status) == (id.Subject, id.Case, CaseStatus.Ok)
            select new Baseline(id.Subject, id.Case, run.Commit.Id, result.Fingerprint)
        ).FirstOrDefault();

    /// <summary>A new or renamed case takes the baseline of the most similar other one.</summary>
    private Baseline? Borrowed(CaseId id)
    {
        var newest = checks
            .Find(check => check.Baselines.Count > 0)
            ?.Baselines.Where(other => distanceOf(other.Commit) is not null)
            ?? [];
        var similar = newest
            .OrderByDescending(other => (other.Subject == id.Subject, other.Case == id.Case))
            .FirstOrDefault();
        return (similar?.Commit ?? runs.FirstOrDefault()?.Commit.Id) is { } other
            ? new Baseline(id.Subject, id.Case, other, Fingerprint: null)
            : null;
    }
}
