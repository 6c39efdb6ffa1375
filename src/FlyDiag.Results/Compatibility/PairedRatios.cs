using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <summary>
/// Computes the ratios of samples that were taken back to back, in which the machine's drift cancels. This class is
/// released and kept for outside callers. The project itself uses <c>MetricDefinition.PairedRatio</c>.
/// </summary>
public static class PairedRatios
{
    /// <summary>
    /// Returns the median ratio with its interval, or null if the two results have no pair in common.
    /// </summary>
    public static Estimate? Estimate(CaseResult numerator, CaseResult denominator, Metric metric) =>
        Of(numerator, denominator, metric) is { Count: > 0 } pairs
            ? Medians.Estimate(pairs.Select(pair => pair.Ratio))
            : null;

    /// <summary>Returns the ratio of each pair, with the launch in which it was taken.</summary>
    public static IReadOnlyList<(int Launch, double Ratio)> Of(
        CaseResult numerator,
        CaseResult denominator,
        Metric metric
    ) =>
        [
            .. from dividend in UsableSamples(numerator, metric)
            join divisor in UsableSamples(denominator, metric)
                on (dividend.Launch, dividend.Round) equals (divisor.Launch, divisor.Round)
            select (dividend.Launch, dividend.Of(metric)!.Value / divisor.Of(metric)!.Value),
        ];

    private static IEnumerable<Sample> UsableSamples(CaseResult result, Metric metric) =>
        result.Samples.Where(sample => result.Status == CaseStatus.Ok && !sample.Warmup && sample.Of(metric) > 0);
}
