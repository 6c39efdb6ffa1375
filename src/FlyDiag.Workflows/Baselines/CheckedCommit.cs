using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Baselines;

/// <summary>A commit's run, and its comparisons with its baselines.</summary>
/// <param name="Unavailable">For each baseline commit that could not be checked out, the reason.</param>
internal sealed record CheckedCommit(
    Run Run,
    IReadOnlyList<Watch> Watches,
    IReadOnlyList<PairedComparison> Comparisons,
    IReadOnlyDictionary<string, string> Unavailable
)
{
    /// <summary>The metrics that were not to be measured, and so keep their baselines.</summary>
    public IReadOnlyList<Watch> Unmeasured { get; init; } = [];

    /// <summary>The metrics that could not be compared with their baselines, each with the reason.</summary>
    public IEnumerable<(Watch Watch, string Cause)> Failures =>
        from watch in Watches
        let failed = VerdictOn(watch) is { Verdict: Verdict.Failed, Case: not null } verdict ? verdict : null
        let cause = failed?.Detail ?? Unavailable.GetValueOrDefault(watch.Baseline?.Commit ?? "")
        where cause is not null
        select (watch, cause);

    /// <summary>Returns whether the case succeeded in the commit's own run.</summary>
    public bool Answered(CaseId id) =>
        Run.Results.Any(result => (result.Subject, result.Case, result.Status) == (id.Subject, id.Case, CaseStatus.Ok));

    /// <summary>Returns the comparison with a baseline commit, or null if there is none.</summary>
    public PairedComparison? ComparisonWith(string? baseline) =>
        Comparisons.FirstOrDefault(comparison => comparison.Base.Id == baseline);

    /// <summary>
    /// Returns a metric's verdict against its baseline, or null. For a count whose check against time has failed,
    /// returns that failure instead.
    /// </summary>
    public MetricVerdict? VerdictOn(Watch watch)
    {
        var comparison = ComparisonWith(watch.Baseline?.Commit);
        var own = comparison?.On(watch.Key);
        var timeCheck = own is { Definition.IsCounted: true, Verdict: not Verdict.Failed }
            ? comparison!.On(watch.Key with { Metric = TotalTime.Key })
            : null;
        return timeCheck is { Verdict: Verdict.Failed } ? timeCheck : own;
    }

    /// <summary>Returns a copy without the verdicts that are based on any of these metrics.</summary>
    public CheckedCommit Without(Func<CaseMetric, bool> isLeftOut) =>
        this with
        {
            Comparisons =
            [
                .. Comparisons.Select(comparison =>
                    comparison with
                    {
                        Verdicts = [.. comparison.Verdicts.Where(verdict => !verdict.Covers.Any(isLeftOut))],
                    }
                ),
            ],
        };

    /// <summary>
    /// Returns a copy in which some metrics have another baseline, and the comparison with it replaces their verdicts.
    /// The comparison is null if the new baseline is the measured commit itself.
    /// </summary>
    public CheckedCommit WithBaseline(HashSet<Watch> moved, string baseline, PairedComparison? comparison) =>
        this with
        {
            Watches =
            [
                .. Watches.Select(watch =>
                    moved.Contains(watch) ? new Watch(watch.Key, watch.Fingerprint, watch.At(baseline)) : watch
                ),
            ],
            Comparisons =
            [
                .. Without(key => moved.Any(watch => watch.Key == key)).Comparisons,
                .. comparison is null ? [] : new[] { comparison },
            ],
        };

    /// <summary>
    /// Returns the baselines to store for the next night. A metric that was not measured keeps its baseline; if it has
    /// none that ever answered the case, it begins where the measured metrics do.
    /// </summary>
    public List<Baseline> NextBaselines(Func<Watch, Baseline?> next) =>
        Watch.Compact([
            .. Watches.Select(watch => (watch, next(watch))),
            .. Unmeasured.Select(watch => (watch, watch.Baseline?.Fingerprint is null ? next(watch) : watch.Baseline)),
        ]);
}
