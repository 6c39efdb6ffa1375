namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// How much to sample. A round is one sample of every subject; the counts and the budget are per case and launch.
/// </summary>
/// <param name="Budget">After the least rounds, more are taken until this much time per subject is spent.</param>
public sealed record SamplingPlan(int Launches, int LeastRounds, int MostRounds, TimeSpan Budget)
{
    public static SamplingPlan Quick { get; } =
        new(Launches: 2, LeastRounds: 3, MostRounds: 16, TimeSpan.FromSeconds(0.5));

    public static SamplingPlan Full { get; } =
        new(Launches: 3, LeastRounds: 4, MostRounds: 24, TimeSpan.FromSeconds(1.5));

    /// <summary>
    /// Rounds end before the budget does once the intervals of the ratios are this narrow, as a fraction. Where they
    /// lie plays no part.
    /// </summary>
    public double Precision { get; init; }

    /// <summary>Start the subjects at the same time. Quicker, but their start-up times then mean nothing.</summary>
    public bool StartTogether { get; init; }

    /// <summary>Where each launch's messages are logged, if at all.</summary>
    public string? TraceDirectory { get; init; }

    /// <summary>
    /// Only the ratio of two subjects is wanted. They keep one order throughout a launch: when two rotate, each follows
    /// itself in every other round, and a short time then jumps with the state of the processor's caches.
    /// </summary>
    internal bool IsComparison { get; init; }

    /// <summary>
    /// Only a large difference of two subjects is sought, so the warm-up is short and the rounds are few.
    /// </summary>
    internal bool IsRough { get; init; }
}
