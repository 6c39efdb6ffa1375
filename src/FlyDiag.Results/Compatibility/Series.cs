using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <summary>What must be equal for two times to be compared.</summary>
/// <param name="Machine">The machine's fingerprint.</param>
/// <param name="Fingerprint">The case's.</param>
public sealed record SeriesKey(
    string Machine,
    string Engine,
    string Subject,
    string Case,
    string Fingerprint,
    Metric Metric
)
{
    /// <summary>Null for a metric that the enum does not know.</summary>
    internal static SeriesKey? Of(SeriesId id) =>
        OldNames.Parse<Metric>(id.Metric) is { } metric
            ? new SeriesKey(id.Machine, id.Engine, id.Subject, id.Case, id.Fingerprint, metric)
            : null;
}

/// <param name="Points">One for each commit that measured it, in ancestry order, oldest first.</param>
public sealed record Series(SeriesKey Key, IReadOnlyList<SeriesPoint> Points);
