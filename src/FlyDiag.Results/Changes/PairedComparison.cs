using FlyDiag.Results.Model;

namespace FlyDiag.Results.Changes;

/// <summary>Two revisions measured in pairs.</summary>
/// <param name="Threshold">The usual one, as a fraction. Each verdict has its own.</param>
internal sealed record PairedComparison(
    CommitInfo Base,
    CommitInfo Head,
    double Threshold,
    IReadOnlyList<MetricVerdict> Verdicts
)
{
    /// <summary>What the servers warned of.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What was counted, and what was not measured.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>These sides were measured with output that an earlier command had built.</summary>
    public IReadOnlyList<OlderBuild> OlderBuilds { get; init; } = [];

    /// <summary>Null in an older file.</summary>
    public MachineInfo? Machine { get; init; }

    /// <summary>It was interrupted.</summary>
    public bool Partial { get; init; }

    /// <summary>Where the time went, as far as the subjects tell.</summary>
    public IReadOnlyList<PassPart> Breakdown { get; init; } = [];

    /// <summary>On its timed launches. Not stored.</summary>
    public TimeSpan Spent { get; init; }

    /// <summary>Null unless it can be continued. They have a file of their own.</summary>
    public StoredPairs? Pairs { get; init; }

    /// <summary>The samples of both sides, which samples.csv keeps.</summary>
    public IReadOnlyList<CaseResult> Sides { get; init; } = [];

    /// <summary>A gate names a metric that nothing measured. Only the note that says so is stored.</summary>
    public bool HasUncheckedGate { get; init; }

    public bool HasRegression => Verdicts.Any(one => one is { Verdict: Verdict.Slower, Gated: true });

    /// <summary>A case has no result, or a gate no reading.</summary>
    public bool HasFailure => Verdicts.Count == 0 || Failures.Any();

    public IEnumerable<MetricVerdict> Failures =>
        Verdicts.Where(one => one.Verdict == Verdict.Failed && (one.Case is not null || one.Gated));

    /// <summary>The gated verdicts that more pairs would have to decide.</summary>
    public IEnumerable<MetricVerdict> Undecided =>
        Verdicts.Where(one => one.Verdict == Verdict.Unclear && (one.IsDecisive || (one.Gated && one.IsSuspicion)));

    /// <summary>The verdict on the same subject, case and metric.</summary>
    public MetricVerdict? Like(MetricVerdict other) => Find(other.Subject, other.Case, other.Metric);

    /// <summary>The case's own verdict, or its subject's for a metric that has no other.</summary>
    public MetricVerdict? On(CaseMetric watched) =>
        Find(watched.Id.Subject, watched.Id.Case, watched.Metric)
        ?? (Find(watched.Id.Subject, null, watched.Metric) is { Definition.IsOfSubject: true } whole ? whole : null);

    public MetricVerdict? Find(string subject, string? name, string metric) =>
        Verdicts.FirstOrDefault(one => one.Metric == metric && one.Case == name && one.Subject == subject);
}
