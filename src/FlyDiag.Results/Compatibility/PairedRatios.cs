using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <summary>
/// Computes the ratios of samples that were taken back to back, in which the machine's drift cancels.
/// </summary>
public static class PairedRatios
{
    /// <summary>Returns the median ratio, or null if the two results have no pair in common.</summary>
    public static Estimate? Estimate(CaseResult numerator, CaseResult denominator, Metric metric) =>
        Of(numerator, denominator, metric) is { Count: > 0 } pairs
            ? Medians.Estimate(pairs.Select(pair => pair.Ratio))
            : null;

    public static IReadOnlyList<(int Launch, double Ratio)> Of(
        CaseResult numerator,
        CaseResult denominator,
        Metric metric
    ) =>
        [
            .. from above in UsableSamples(numerator, metric)
            join below in UsableSamples(denominator, metric)
                on (above.Launch, above.Round) equals (below.Launch, below.Round)
            select (above.Launch, above.Of(metric)!.Value / below.Of(metric)!.Value),
        ];

    private static IEnumerable<Sample> UsableSamples(CaseResult result, Metric metric) =>
        result.Samples.Where(sample => result.Status == CaseStatus.Ok && !sample.Warmup && sample.Of(metric) > 0);
}
