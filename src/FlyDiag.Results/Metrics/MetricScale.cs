namespace FlyDiag.Results.Metrics;

/// <summary>
/// How two values are held against each other. Where zero is usual there is no ratio, so the difference is taken as a
/// share of the smaller value, or of a floor if that is larger. One threshold is then both a share and an amount.
/// </summary>
internal sealed record MetricScale(double Floor)
{
    public static MetricScale Ratio { get; } = new(0);

    public bool IsDifference => Floor > 0;

    public bool Holds(double value) => IsDifference || value > 0;

    public double RatioOf(double before, double after)
    {
        if (!IsDifference)
        {
            return after / before;
        }

        var share = (after - before) / Math.Max(Floor, Math.Min(before, after));
        return share >= 0 ? 1 + share : 1 / (1 - share);
    }

    /// <summary>The inverse of <see cref="RatioOf"/>.</summary>
    public double DifferenceOf(double before, double ratio) =>
        ratio >= 1 ? (ratio - 1) * Math.Max(Floor, before) : (1 - (1 / ratio)) * Math.Max(Floor, before * ratio);
}
