using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Baselines;

/// <summary>A commit's run, and its comparisons with its baselines.</summary>
/// <param name="Unavailable">It says why a baseline commit could not be checked out.</param>
internal sealed record CheckedCommit(
    Run Run,
    IReadOnlyList<Watch> Watches,
    IReadOnlyList<PairedComparison> Comparisons,
    IReadOnlyDictionary<string, string> Unavailable
)
{
    /// <summary>These metrics were not to be measured, and so keep their baselines.</summary>
    public IReadOnlyList<Watch> Held { get; init; } = [];

    /// <summary>These metrics could not be compared with their baselines.</summary>
    public IEnumerable<(Watch Watch, string Cause)> Failures =>
        from watch in Watches
        let failed = VerdictOn(watch) is { Verdict: Verdict.Failed, Case: not null } verdict ? verdict : null
        let cause = failed?.Detail ?? Unavailable.GetValueOrDefault(watch.Baseline?.Commit ?? "")
        where cause is not null
        select (watch, cause);

    public bool Answered(CaseId id) =>
        Run.Results.Any(result => (result.Subject, result.Case, result.Status) == (id.Subject, id.Case, CaseStatus.Ok));

    public PairedComparison? Against(string? baseline) =>
        Comparisons.FirstOrDefault(comparison => comparison.Base.Id == baseline);

    /// <summary>A count that could not be checked against time has failed with that check.</summary>
    public MetricVerdict? VerdictOn(Watch watch)
    {
        var comparison = Against(watch.Baseline?.Commit);
        var own = comparison?.On(watch.Key);
        var check = own is { Definition.IsCounted: true, Verdict: not Verdict.Failed }
            ? comparison!.On(watch.Key with { Metric = TotalTime.Key })
            : null;
        return check is { Verdict: Verdict.Failed } ? check : own;
    }

    /// <summary>Leaves out the verdicts that rest on any of these metrics.</summary>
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

    /// <summary>Gives some metrics another baseline, and their comparison with it unless it is this very commit.</summary>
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

    /// <summary>A metric that was not measured and has no baseline begins where the others do.</summary>
    public List<Baseline> NextBaselines(Func<Watch, Baseline?> next) =>
        Watch.Compact([
            .. Watches.Select(watch => (watch, next(watch))),
            .. Held.Select(watch => (watch, watch.Baseline?.Fingerprint is null ? next(watch) : watch.Baseline)),
        ]);
}
