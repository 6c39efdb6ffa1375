namespace FlyDiag.Results.Model;

/// <summary>One metric of one subject, as the geometric mean of its cases' ratios.</summary>
public sealed record OverallResult(string Subject, Metric Metric, Verdict Verdict)
{
    public Estimate? Ratio { get; init; }

    /// <summary>How many cases have a ratio.</summary>
    public int Cases { get; init; }

    /// <inheritdoc cref="ComparisonResult.LeansSlower"/>
    public bool LeansSlower { get; init; }
}
