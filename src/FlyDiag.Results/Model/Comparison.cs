namespace FlyDiag.Results.Model;

/// <summary>Two revisions measured in pairs.</summary>
/// <param name="Threshold">The smallest change that matters, as a fraction.</param>
public sealed record Comparison(
    CommitInfo Base,
    CommitInfo Head,
    double Threshold,
    IReadOnlyList<ComparisonResult> Results
);

/// <summary>One metric of one subject on one case. A failed result has no figures.</summary>
public sealed record ComparisonResult(string Subject, string Case, Metric Metric, Verdict Verdict)
{
    /// <summary>Head over base, from pairs.</summary>
    public Estimate? Ratio { get; init; }

    public Estimate? BaseMs { get; init; }

    public Estimate? HeadMs { get; init; }

    public int Pairs { get; init; }

    /// <summary>Why it failed, or which phase or analyzer moved.</summary>
    public string? Detail { get; init; }

    public string? StderrTail { get; init; }
}

public enum Verdict
{
    Slower,
    Faster,
    Same,
    Unclear,
    Failed,
}
