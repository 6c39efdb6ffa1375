namespace FlyDiag.Results.Metrics;

/// <summary>
/// Defines how two values of a metric are compared. With a floor of 0, they are simply divided. That does not work for
/// a metric that is often zero, so such a metric has a positive floor, and the difference is taken as a share of the
/// smaller value, or of the floor if that is larger. One threshold then serves as both a relative and an absolute
/// limit.
/// </summary>
internal sealed record MetricScale(double Floor)
{
    public static MetricScale Ratio { get; } = new(0);

    public bool IsDifference => Floor > 0;

    /// <summary>Returns whether the scale can compare this value. A plain ratio needs positive values.</summary>
    public bool CanCompare(double value) => IsDifference || value > 0;

    public double RatioOf(double before, double after)
    {
        if (!IsDifference)
        {
            return after / before;
        }

        var share = (after - before) / Math.Max(Floor, Math.Min(before, after));
        return share >= 0 ? 1 + share : 1 / (1 - share);
    }

    /// <summary>Converts a result of <see cref="RatioOf"/> back into the difference between the two values.</summary>
    public double DifferenceOf(double before, double ratio) =>
        ratio >= 1 ? (ratio - 1) * Math.Max(Floor, before) : (1 - (1 / ratio)) * Math.Max(Floor, before * ratio);
}
