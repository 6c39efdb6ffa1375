using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <summary>Ratios of samples taken back to back, from which the machine's drift cancels.</summary>
public static class PairedRatios
{
    /// <summary>Null where the two have no pair in common.</summary>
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
            .. from above in Counted(numerator, metric)
            join below in Counted(denominator, metric) on (above.Launch, above.Round) equals (below.Launch, below.Round)
            select (above.Launch, above.Of(metric)!.Value / below.Of(metric)!.Value),
        ];

    private static IEnumerable<Sample> Counted(CaseResult result, Metric metric) =>
        result.Samples.Where(sample => result.Status == CaseStatus.Ok && !sample.Warmup && sample.Of(metric) > 0);
}
