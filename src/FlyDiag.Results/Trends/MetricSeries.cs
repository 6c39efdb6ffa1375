using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <summary>What must be equal for two times to be compared.</summary>
/// <param name="Machine">The machine's fingerprint.</param>
/// <param name="Fingerprint">The case's.</param>
internal sealed record SeriesId(
    string Machine,
    string Engine,
    string Subject,
    string Case,
    string Fingerprint,
    string Metric
);

/// <param name="Value">Null exactly when the status is a failure.</param>
public sealed record SeriesPoint(CommitInfo Commit, CaseStatus Status, Estimate? Value, string? Detail)
{
    /// <inheritdoc cref="CaseResult.Method"/>
    public int? Method { get; init; }

    /// <summary>Their kinds, as one text; null for none.</summary>
    public string? Flags { get; init; }
}

/// <param name="Points">One for each commit that measured it, in ancestry order, oldest first.</param>
internal sealed record MetricSeries(SeriesId Key, IReadOnlyList<SeriesPoint> Points);
