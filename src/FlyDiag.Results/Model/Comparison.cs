namespace FlyDiag.Results.Model;

/// <summary>Two revisions measured in pairs.</summary>
/// <param name="Threshold">The smallest change that matters, as a fraction.</param>
public sealed record Comparison(
    CommitInfo Base,
    CommitInfo Head,
    double Threshold,
    IReadOnlyList<ComparisonResult> Results
)
{
    public IReadOnlyList<OverallResult> Overall { get; init; } = [];

    public IReadOnlyList<ResourceResult> Resources { get; init; } = [];

    /// <summary>The samples of both sides, which samples.csv keeps.</summary>
    internal IReadOnlyList<CaseResult> Sides { get; init; } = [];

    internal bool HasRegression =>
        Results.Any(result => result.Verdict == Verdict.Slower)
        || Overall.Any(result => result.Verdict == Verdict.Slower)
        || Resources.Any(result => result is { Verdict: Verdict.Slower, Gated: true });

    internal bool HasFailure => Results.Count == 0 || Results.Any(result => result.Verdict == Verdict.Failed);

    internal IEnumerable<CaseId> TimedCasesOf(string subject) =>
        Results
            .Where(result => result.Subject == subject && result.Ratio is not null)
            .Select(result => result.Id)
            .Distinct();
}

/// <summary>One metric of one subject on one case. A failed result has no figures.</summary>
public sealed record ComparisonResult(string Subject, string Case, Metric Metric, Verdict Verdict)
{
    /// <summary>Head over base, from pairs.</summary>
    public Estimate? Ratio { get; init; }

    public Estimate? BaseMs { get; init; }

    public Estimate? HeadMs { get; init; }

    public int Pairs { get; init; }

    public int Launches { get; init; }

    /// <summary>It is unclear, and the estimate is past the threshold.</summary>
    public bool LeansSlower { get; init; }

    public CaseStatus BaseStatus { get; init; }

    public CaseStatus HeadStatus { get; init; }

    /// <summary>Of either side.</summary>
    public IReadOnlyList<Flag> Flags { get; init; } = [];

    public Estimate? BaseBlankMs { get; init; }

    public Estimate? HeadBlankMs { get; init; }

    /// <summary>Why it failed, or which phase or analyzer moved.</summary>
    public string? Detail { get; init; }

    public string? StderrTail { get; init; }

    internal CaseId Id => new(Subject, Case);
}

public enum Verdict
{
    Slower,
    Faster,
    Same,
    Unclear,
    Failed,
}
