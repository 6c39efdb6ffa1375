using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

/// <summary>What one launch of one revision gave: on one case, or on all for a metric of the subject.</summary>
/// <param name="Samples">Without the warm-up.</param>
internal sealed record LaunchSide(IReadOnlyList<Sample> Samples, long? PeakMemoryBytes = null, double? StartupMs = null)
{
    /// <summary>A counting launch has these in place of samples.</summary>
    public IReadOnlyList<CountedSample> Counts { get; init; } = [];

    public static LaunchSide Of(CountedCase counted) => new([]) { Counts = counted.Samples };

    /// <param name="launch">Null where the result has only one.</param>
    public static LaunchSide Of(CaseResult result, int? launch = null) =>
        new(
            result.Status == CaseStatus.Ok
                ? [.. result.Samples.Where(sample => !sample.Warmup && sample.Launch == (launch ?? sample.Launch))]
                : [],
            result.PeakMemoryBytes
        );

    public static LaunchSide OfAll(IReadOnlyList<LaunchSide> cases, double? startupMs) =>
        new([.. cases.SelectMany(one => one.Samples)], cases.Max(one => one.PeakMemoryBytes), startupMs);
}
