namespace FlyDiag.Results.Detection;

/// <summary>
/// Checks whether the newest values of a series are far from the level before them. A single outlier looks the same, so
/// what it finds still has to be confirmed.
/// </summary>
internal static class FarOffCheck
{
    /// <summary>
    /// The most values that are tested. With more, a shift that is large enough for this test is found as a step.
    /// </summary>
    private const int MaxNewestValues = 8;

    /// <summary>The most earlier values that are used to estimate the level and its noise.</summary>
    private const int Window = 30;

    /// <summary>A shift must be at least this many standard errors.</summary>
    private const double MinStandardErrors = 3;

    /// <summary>
    /// If the earlier values produce such a shift with more than this chance, it is only a second mode of the noise.
    /// </summary>
    private const double UsualChance = 0.1;

    /// <summary>
    /// The smallest shift that is reported. It equals the default threshold of the comparison that would confirm it.
    /// </summary>
    private static readonly double SmallestShift = Math.Log(1.05);

    /// <summary>
    /// Returns the position from which the newest values are most clearly far off, or null if they are not.
    /// </summary>
    /// <param name="values">The logarithms of the times since the last step, oldest first.</param>
    public static ChangePoint? In(double[] values) =>
        Enumerable
            .Range(1, Math.Clamp(values.Length - Cut.ShortestLevel, 0, MaxNewestValues))
            .Select(count => TestFrom(values, values.Length - count))
            .Where(candidate => candidate.Point is not null)
            .DefaultIfEmpty()
            .MaxBy(candidate => candidate.Weight)
            .Point;

    /// <summary>
    /// Tests the values from <paramref name="index"/> on. The point is null if they are not far off. The weight is
    /// higher for clearer evidence.
    /// </summary>
    private static (ChangePoint? Point, double Weight) TestFrom(double[] values, int index)
    {
        var level = Noise.Median(values.AsSpan(Math.Max(0, index - Window)..index));
        var earlier = Array.ConvertAll(values[Math.Max(0, index - Window)..index], value => value - level);
        var newest = Array.ConvertAll(values[index..], value => value - level);
        var shift = Noise.Median(newest);
        var (size, direction) = (Math.Abs(shift), Math.Sign(shift));

        var error = Noise.OfResiduals(earlier) * Math.Sqrt((1.0 / newest.Length) + (1.0 / earlier.Length));
        var nearest = newest.Min(value => value * direction);
        var earlierAsFar = earlier.Count(value => value * direction >= nearest - error);
        var isUsual = earlierAsFar > 1 && Math.Pow((double)earlierAsFar / earlier.Length, newest.Length) > UsualChance;
        var isFar = size >= Math.Max(SmallestShift, MinStandardErrors * error) && nearest > size / 2 && !isUsual;
        return (isFar ? new ChangePoint(index, Math.Exp(shift)) : null, nearest * Math.Sqrt(newest.Length));
    }
}
