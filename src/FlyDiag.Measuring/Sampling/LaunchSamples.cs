using System.Diagnostics;
using FlyDiag.Measuring.Scenarios;

namespace FlyDiag.Measuring.Sampling;

/// <summary>A sample as it was taken. Diagnostics that arrive late may still correct its observation.</summary>
internal sealed record TakenSample(int Launch, int Round, int Turn, Observation Observation)
{
    /// <summary>The wall time from the change, or its first key, until the harness was done with the sample.</summary>
    public TimeSpan Cost { get; } = Stopwatch.GetElapsedTime(Observation.FirstKey);

    public double FirstMs => Observation.First!.Value.TotalMilliseconds;

    public double TotalMs => Observation.Total.TotalMilliseconds;
}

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
    public IEnumerable<TakenSample> Counted => Taken.Where(sample => sample.Round >= WarmupRounds);
}
