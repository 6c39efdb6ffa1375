using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Detection;

internal enum AnomalyKind
{
    /// <summary>The series moved to another level and stayed there.</summary>
    Step,

    /// <summary>
    /// The newest points are far from the level before them, but too few to be a step. A suspicion, to be confirmed.
    /// </summary>
    NewestFarOff,

    /// <summary>The series had times, and its newest point is a failure.</summary>
    Stopped,
}

/// <summary>Something in a series that was not measured in pairs, which a busy or changed machine makes too.</summary>
/// <param name="Before">The last commit at the old level.</param>
/// <param name="After">The first commit at the new level, or the first of the failures.</param>
/// <param name="Ratio">The new level over the old; null where the series stopped.</param>
internal sealed record Anomaly(AnomalyKind Kind, SeriesId Series, CommitInfo Before, CommitInfo After, double? Ratio)
{
    public bool IsRegression => Kind == AnomalyKind.Stopped || Ratio > 1;
}
