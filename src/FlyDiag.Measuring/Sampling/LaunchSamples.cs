using FlyDiag.Measuring.Scenarios;

namespace FlyDiag.Measuring.Sampling;

/// <summary>One subject's samples of one case in one launch.</summary>
internal sealed record LaunchSamples(
    int Launch,
    IReadOnlyList<TakenSample> Taken,
    int WarmupRounds,
    bool Settled,
    long? PeakMemoryBytes
)
{
    /// <summary>The samples after the warm-up, from which the figures are computed.</summary>
    public IEnumerable<TakenSample> AfterWarmup => Taken.Where(sample => sample.Round >= WarmupRounds);
}
