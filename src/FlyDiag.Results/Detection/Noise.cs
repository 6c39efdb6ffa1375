using Perfolizer.Mathematics.ScaleEstimators;

namespace FlyDiag.Results.Detection;

/// <summary>How much logarithms of times scatter, measured so that outliers do not count.</summary>
internal static class Noise
{
    /// <summary>Stands in for the standard deviation of values that are all equal.</summary>
    public const double Least = 0.001;

    /// <summary>A normal distribution's standard deviation over its median absolute deviation.</summary>
    private const double NormalScale = 1.4826;

    /// <summary>
    /// In standard deviations. Outliers are independent of each other, and would hide the correlation of the rest.
    /// </summary>
    private const double Outlying = 3.5;

    /// <summary>
    /// Fitting a level to each segment lowers r by about 3r / length; cuts placed where they fit best, by about twice
    /// that.
    /// </summary>
    private const double FittingBias = 6;

    private const double MostCorrelation = 0.9;

    /// <summary>
    /// Without a small-sample correction: residuals come from several fitted levels, which none assumes.
    /// </summary>
    private static readonly MedianAbsoluteDeviationEstimator Deviation = MedianAbsoluteDeviationEstimator.Invariant;

    /// <summary>
    /// For the inner loops: <see cref="Statistics.Medians.Of"/> builds a weighted sample on each call.
    /// </summary>
    public static double Median(ReadOnlySpan<double> values)
    {
        var sorted = values.Length <= 128 ? stackalloc double[values.Length] : new double[values.Length];
        values.CopyTo(sorted);
        sorted.Sort();
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    public static double OfResiduals(double[] residuals) =>
        residuals.Length == 0 ? Least : Math.Max(Least, NormalScale * Deviation.Mad(new Pragmastat.Sample(residuals)));

    /// <summary>From successive differences, which steps hardly touch.</summary>
    public static double OfNeighbours(double[] values) =>
        OfResiduals([.. values.Zip(values.Skip(1), (first, second) => (second - first) / Math.Sqrt(2))]);

    /// <summary>
    /// How many times further a level strays than it would under independent noise: the square root of (1 + r) / (1 -
    /// r), for the lag-one autocorrelation r within the segments.
    /// </summary>
    public static double Wandering(double[] values, IReadOnlyList<int> bounds)
    {
        var (products, squares) = (0.0, Least * Least);
        foreach (var (start, end) in bounds.Zip(bounds.Skip(1)))
        {
            var level = Median(values.AsSpan(start..end));
            var residuals = Array.ConvertAll(values[start..end], value => value - level);
            var scale = OfResiduals(residuals);
            var scores = residuals
                .Select(residual => residual / scale)
                .Where(score => Math.Abs(score) < Outlying)
                .ToArray();
            products += scores.Zip(scores.Skip(1), (first, second) => first * second).Sum();
            squares += scores.Sum(score => score * score);
        }

        var correlation = Math.Clamp(
            products / squares * (1 + (FittingBias * (bounds.Count - 1) / values.Length)),
            0,
            MostCorrelation
        );
        return Math.Sqrt((1 + correlation) / (1 - correlation));
    }
}
