using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <summary>Identifies a series by all that must be equal for two values to be comparable.</summary>
/// <param name="Machine">The machine's fingerprint.</param>
/// <param name="Fingerprint">The case's fingerprint.</param>
internal sealed record SeriesId(
    string Machine,
    string Engine,
    string Subject,
    string Case,
    string Fingerprint,
    string Metric
);

/// <summary>The value of a series at one commit, or the failure that left it without one.</summary>
/// <param name="Value">The metric's value, which is null exactly when the status is a failure.</param>
public sealed record SeriesPoint(CommitInfo Commit, CaseStatus Status, Estimate? Value, string? Detail)
{
    /// <inheritdoc cref="CaseResult.Method"/>
    public int? Method { get; init; }

    /// <summary>The kinds of the result's flags, separated by commas, or null if it has none.</summary>
    public string? Flags { get; init; }
}

/// <summary>One metric of one case and subject, over commits.</summary>
/// <param name="Points">One point for each commit that measured the metric, in ancestry order, oldest first.</param>
internal sealed record MetricSeries(SeriesId Key, IReadOnlyList<SeriesPoint> Points);
