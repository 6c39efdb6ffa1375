using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Detection;

public enum FindingKind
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

/// <param name="Before">The last commit at the old level.</param>
/// <param name="After">The first commit at the new level, or the first of the failures.</param>
/// <param name="Ratio">The new level over the old; null where the series stopped.</param>
public sealed record Finding(FindingKind Kind, SeriesKey Series, CommitInfo Before, CommitInfo After, double? Ratio)
{
    public bool IsRegression => Kind == FindingKind.Stopped || Ratio > 1;
}
