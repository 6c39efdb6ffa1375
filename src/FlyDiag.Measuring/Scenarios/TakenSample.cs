using System.Diagnostics;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>A sample as it was taken. Diagnostics that arrive late may still correct its observation.</summary>
internal sealed record TakenSample(int Launch, int Round, int Turn, Observation Observation)
{
    /// <summary>The wall time from the change, or its first key, until the harness was done with the sample.</summary>
    public TimeSpan Cost { get; } = Stopwatch.GetElapsedTime(Observation.FirstKey);

    public double FirstMs => Observation.First!.Value.TotalMilliseconds;

    public double TotalMs => Observation.Total.TotalMilliseconds;
}
