using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

/// <summary>
/// The measurements from one launch of one revision, from which metrics take their readings. They cover one case, or
/// all cases for a metric of the whole subject.
/// </summary>
/// <param name="Samples">The samples, without the warm-up.</param>
internal sealed record LaunchSide(IReadOnlyList<Sample> Samples, long? PeakMemoryBytes = null, double? StartupMs = null)
{
    /// <summary>The counts of a counting launch, which has no timed samples.</summary>
    public IReadOnlyList<CountedSample> Counts { get; init; } = [];

    public static LaunchSide Of(CountedCase counted) => new([]) { Counts = counted.Samples };

    /// <summary>Takes the measurements of one launch from a result.</summary>
    /// <param name="launch">
    /// The launch's number. Null takes all samples, and is meant for a result that has only one launch.
    /// </param>
    public static LaunchSide Of(CaseResult result, int? launch = null) =>
        new(
            result.Status == CaseStatus.Ok
                ? [.. result.Samples.Where(sample => !sample.Warmup && sample.Launch == (launch ?? sample.Launch))]
                : [],
            result.PeakMemoryBytes
        );

    /// <summary>Merges the cases of one launch, for a metric of the whole subject.</summary>
    public static LaunchSide OfAll(IReadOnlyList<LaunchSide> cases, double? startupMs) =>
        new([.. cases.SelectMany(side => side.Samples)], cases.Max(side => side.PeakMemoryBytes), startupMs);
}
