namespace FlyDiag.Results.Model;

/// <summary>What a paired comparison of two commits said of one case, by the graver of its metrics.</summary>
internal sealed record Ruling(
    string Machine,
    string Subject,
    string Case,
    string Fingerprint,
    string Before,
    string After,
    ComparisonResult Result
)
{
    /// <summary>Where the subject changed across its cases, and this case is the clearest of them.</summary>
    public OverallResult? Overall { get; init; }

    /// <summary>The commit that made it slower, where a bisection found one.</summary>
    public string? Culprit { get; init; }

    public string? CulpritTitle { get; init; }

    public double? Threshold { get; init; }

    /// <summary>From profiles of the culprit and its parent, for the case that was bisected.</summary>
    public IReadOnlyList<FunctionGrowth>? Grew { get; init; }

    /// <summary>Their page, within the reports folder.</summary>
    public string? FlameGraph { get; init; }

    /// <summary>The case's own result or, where only the subject's is decided, that.</summary>
    internal ComparisonResult Decisive =>
        Overall is null || Result.Verdict == Overall.Verdict ? Result : Overall.AsRow();

    internal CaseId Id => new(Subject, Case);

    internal bool IsSlower => Decisive.Verdict == Verdict.Slower;

    internal bool IsChange => Decisive.Verdict is Verdict.Slower or Verdict.Faster;
}
