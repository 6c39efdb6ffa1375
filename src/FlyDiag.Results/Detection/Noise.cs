using Perfolizer.Mathematics.ScaleEstimators;

namespace FlyDiag.Results.Detection;

/// <summary>Estimates how much the logarithms of times scatter, in ways that outliers do not affect.</summary>
internal static class Noise
{
    /// <summary>The lowest standard deviation that is ever assumed, even for values that are all equal.</summary>
    public const double MinDeviation = 0.001;

    /// <summary>A normal distribution's standard deviation divided by its median absolute deviation.</summary>
    private const double NormalScale = 1.4826;

    /// <summary>
    /// A value this many standard deviations from its level is left out of the autocorrelation. Outliers are
    /// independent of each other, and would hide the correlation of the other values.
    /// </summary>
    private const double OutlierScore = 3.5;

    /// <summary>
    /// Corrects a bias in the autocorrelation r. Fitting a level to each segment lowers r by about 3r / length, and by
    /// about twice that when the cuts are placed where they fit best.
    /// </summary>
    private const double FittingBias = 6;

    private const double MaxCorrelation = 0.9;

    /// <summary>
    /// This estimator has no small-sample correction. The residuals come from several fitted levels, and none of the
    /// corrections allows for that.
    /// </summary>
    private static readonly MedianAbsoluteDeviationEstimator Deviation = MedianAbsoluteDeviationEstimator.Invariant;

    /// <summary>
    /// Returns the median quickly, for inner loops. <see cref="Statistics.Medians.Of"/> builds a weighted sample on
    /// each call.
    /// </summary>
    public static double Median(ReadOnlySpan<double> values)
    {
        var sorted = values.Length <= 128 ? stackalloc double[values.Length] : new double[values.Length];
        values.CopyTo(sorted);
        sorted.Sort();
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    /// <summary>Estimates the standard deviation from the median absolute deviation.</summary>
    public static double OfResiduals(double[] residuals) =>
        residuals.Length == 0
            ? MinDeviation
            : Math.Max(MinDeviation, NormalScale * Deviation.Mad(new Pragmastat.Sample(residuals)));

    /// <summary>
    /// Estimates the standard deviation from the differences of successive values, which steps hardly affect.
    /// </summary>
    public static double OfNeighbours(double[] values) =>
        OfResiduals([.. values.Zip(values.Skip(1), (first, second) => (second - first) / Math.Sqrt(2))]);

    /// <summary>
    /// Returns the factor by which autocorrelation increases the standard error of a level: the square root of (1 + r)
    /// / (1 - r), where r is the lag-one autocorrelation within the segments.
    /// </summary>
    /// <param name="bounds">The start of the series, the positions of the cuts, and the end of the series.</param>
    public static double AutocorrelationFactor(double[] values, IReadOnlyList<int> bounds)
    {
        var (products, squares) = (0.0, MinDeviation * MinDeviation);
        foreach (var (start, end) in bounds.Zip(bounds.Skip(1)))
        {
            var level = Median(values.AsSpan(start..end));
            var residuals = Array.ConvertAll(values[start..end], value => value - level);
            var scale = OfResiduals(residuals);
            var scores = residuals
                .Select(residual => residual / scale)
                .Where(score => Math.Abs(score) < OutlierScore)
                .ToArray();
            products += scores.Zip(scores.Skip(1), (first, second) => first * second).Sum();
            squares += scores.Sum(score => score * score);
        }

        var correlation = Math.Clamp(
            products / squares * (1 + (FittingBias * (bounds.Count - 1) / values.Length)),
            0,
            MaxCorrelation
        );
        return Math.Sqrt((1 + correlation) / (1 - correlation));
    }
}
