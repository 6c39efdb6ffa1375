using FlyDiag.Results.Model;
using Perfolizer.Mathematics.Distributions.DiscreteDistributions;
using Perfolizer.Mathematics.QuantileEstimators;

namespace FlyDiag.Results.Statistics;

public static class Medians
{
    public const double DefaultConfidence = 0.95;

    public static double Of(IEnumerable<double> values) =>
        SimpleQuantileEstimator.Instance.Median(new Pragmastat.Sample(values.ToArray()));

    /// <summary>
    /// Returns the median with the sign test's interval. Its bounds are two order statistics, so it assumes nothing
    /// about the distribution. With too few values for the confidence (under 6 at 95%), the interval is their whole
    /// range. Perfolizer's Maritz-Jarrett interval is not used, because it is an approximation and can reach below the
    /// smallest time.
    /// </summary>
    public static Estimate Estimate(IEnumerable<double> values, double confidence = DefaultConfidence)
    {
        var sorted = values.Order().ToArray();
        var below = new BinomialDistribution(sorted.Length, 0.5);
        var trimmed = 0;
        while (trimmed + 1 < sorted.Length / 2 && 2 * below.Cdf(trimmed + 1) <= 1 - confidence)
        {
            trimmed++;
        }

        return new Estimate(Of(sorted), sorted[trimmed], sorted[^(trimmed + 1)]);
    }

    /// <summary>Returns the fewest values whose range covers the median with this confidence.</summary>
    public static int ValuesNeeded(double confidence) => (int)Math.Ceiling(Math.Log2(2 / (1 - confidence)));
}
