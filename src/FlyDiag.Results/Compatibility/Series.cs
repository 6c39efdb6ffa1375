using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <summary>Identifies a series. Two times are comparable only if all of these parts are equal.</summary>
/// <param name="Machine">The machine's fingerprint.</param>
/// <param name="Fingerprint">The case's fingerprint.</param>
public sealed record SeriesKey(
    string Machine,
    string Engine,
    string Subject,
    string Case,
    string Fingerprint,
    Metric Metric
)
{
    /// <summary>
    /// Converts the internal id, or returns null if its metric is neither the first nor the total time.
    /// </summary>
    internal static SeriesKey? Of(SeriesId id) =>
        OldNames.Parse<Metric>(id.Metric) is { } metric
            ? new SeriesKey(id.Machine, id.Engine, id.Subject, id.Case, id.Fingerprint, metric)
            : null;
}

/// <summary>The first or the total time of one case and subject, over commits.</summary>
/// <param name="Points">One point for each commit that was measured, in ancestry order, oldest first.</param>
public sealed record Series(SeriesKey Key, IReadOnlyList<SeriesPoint> Points);
