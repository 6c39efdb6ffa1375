namespace FlyDiag.Results.Model;

/// <summary>
/// The verdict on the first or the total time of a whole subject, from the geometric mean of its cases' ratios.
/// </summary>
public sealed record OverallResult(string Subject, Metric Metric, Verdict Verdict)
{
    public Estimate? Ratio { get; init; }

    /// <summary>The number of cases that have a ratio.</summary>
    public int Cases { get; init; }

    /// <inheritdoc cref="ComparisonResult.LeansSlower"/>
    public bool LeansSlower { get; init; }
}
