using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Detection;

internal enum AnomalyKind
{
    /// <summary>The series moved to another level and stayed there.</summary>
    Step,

    /// <summary>
    /// The newest points are far from the level before them, but are too few to be a step. Further measurements have to
    /// confirm the change.
    /// </summary>
    NewestFarOff,

    /// <summary>The series had times, and its newest point is a failure.</summary>
    Stopped,
}

/// <summary>
/// Something unusual in a series. The points were not measured in pairs, so a busy or changed machine can be the cause
/// as well as a commit.
/// </summary>
/// <param name="Before">The last commit at the old level.</param>
/// <param name="After">The first commit at the new level, or the first commit that failed.</param>
/// <param name="Ratio">
/// The new level divided by the old level. It is null if the series stopped, or if it has a <see cref="Difference"/>.
/// </param>
internal sealed record Anomaly(AnomalyKind Kind, SeriesId Series, CommitInfo Before, CommitInfo After, double? Ratio)
{
    /// <summary>The new level minus the old level, for a metric that is often zero and so has no ratio.</summary>
    public double? Difference { get; init; }

    public bool IsRegression => Kind == AnomalyKind.Stopped || Ratio > 1 || Difference > 0;
}
