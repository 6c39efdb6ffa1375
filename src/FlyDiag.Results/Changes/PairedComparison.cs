using FlyDiag.Results.Model;

namespace FlyDiag.Results.Changes;

/// <summary>The result of measuring two revisions in pairs: the verdicts, and all that is reported with them.</summary>
/// <param name="Threshold">
/// The default threshold, as a fraction. Each verdict records the one that applied to it.
/// </param>
internal sealed record PairedComparison(
    CommitInfo Base,
    CommitInfo Head,
    double Threshold,
    IReadOnlyList<MetricVerdict> Verdicts
)
{
    /// <summary>The warnings that the servers sent.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Notes for the user on what was counted, and on what was not measured.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The sides that were measured with output that an earlier command had built.</summary>
    public IReadOnlyList<OlderBuild> OlderBuilds { get; init; } = [];

    /// <summary>The machine that measured, or null in an older file.</summary>
    public MachineInfo? Machine { get; init; }

    /// <summary>Whether the comparison was interrupted.</summary>
    public bool Partial { get; init; }

    /// <summary>The parts of each pass on both sides, as far as the subjects report them.</summary>
    public IReadOnlyList<PassPart> Breakdown { get; init; } = [];

    /// <summary>The time that was spent on timed launches. It is not stored.</summary>
    public TimeSpan Spent { get; init; }

    /// <summary>
    /// The pairs that are needed to continue the comparison, or null if it cannot be continued. They are stored in a
    /// file of their own.
    /// </summary>
    public StoredPairs? Pairs { get; init; }

    /// <summary>The samples of both sides, which samples.csv keeps.</summary>
    public IReadOnlyList<CaseResult> Sides { get; init; } = [];

    /// <summary>Whether a gate names a metric that nothing measured. Only the note that says so is stored.</summary>
    public bool HasUncheckedGate { get; init; }

    public bool HasRegression => Verdicts.Any(verdict => verdict is { Verdict: Verdict.Slower, Gated: true });

    /// <summary>Whether a case has no result, a gated metric has no reading, or there is no verdict at all.</summary>
    public bool HasFailure => Verdicts.Count == 0 || Failures.Any();

    public IEnumerable<MetricVerdict> Failures =>
        Verdicts.Where(verdict => verdict.Verdict == Verdict.Failed && (verdict.Case is not null || verdict.Gated));

    /// <summary>The gated verdicts that more pairs would have to decide.</summary>
    public IEnumerable<MetricVerdict> Undecided =>
        Verdicts.Where(verdict =>
            verdict.Verdict == Verdict.Unclear && (verdict.IsDecisive || (verdict.Gated && verdict.IsSuspicion))
        );

    /// <summary>
    /// Returns this comparison's verdict on the same subject, case and metric as another verdict, or null.
    /// </summary>
    public MetricVerdict? FindMatching(MetricVerdict other) => Find(other.Subject, other.Case, other.Metric);

    /// <summary>
    /// Returns the verdict on a case's metric, or null. For a metric that is read only for the whole subject, returns
    /// the subject's verdict.
    /// </summary>
    public MetricVerdict? On(CaseMetric watched) =>
        Find(watched.Id.Subject, watched.Id.Case, watched.Metric)
        ?? (
            Find(watched.Id.Subject, null, watched.Metric) is { Definition.IsPerSubject: true } overall ? overall : null
        );

    public MetricVerdict? Find(string subject, string? name, string metric) =>
        Verdicts.FirstOrDefault(verdict =>
            verdict.Metric == metric && verdict.Case == name && verdict.Subject == subject
        );
}
