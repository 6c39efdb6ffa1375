namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// How much to sample. A round is one sample of every subject; the counts and the budget are per case and launch.
/// </summary>
/// <param name="Budget">
/// The time per subject until which further rounds are taken, once <paramref name="LeastRounds"/> is reached.
/// </param>
public sealed record SamplingPlan(int Launches, int LeastRounds, int MostRounds, TimeSpan Budget)
{
    public static SamplingPlan Quick { get; } =
        new(Launches: 2, LeastRounds: 3, MostRounds: 16, TimeSpan.FromSeconds(0.5));

    public static SamplingPlan Full { get; } =
        new(Launches: 3, LeastRounds: 4, MostRounds: 24, TimeSpan.FromSeconds(1.5));

    /// <summary>
    /// Sampling stops before the budget is spent once the intervals of the ratios are this narrow, as a fraction. Only
    /// the width of an interval matters, and not its position. Zero turns this rule off.
    /// </summary>
    public double Precision { get; init; }

    /// <summary>
    /// Whether the subjects start at the same time. That is quicker, but makes their start-up times meaningless.
    /// </summary>
    public bool StartTogether { get; init; }

    /// <summary>The folder in which each launch's messages are logged, or null for no log.</summary>
    public string? TraceDirectory { get; init; }

    /// <summary>
    /// Whether only the ratio of two subjects is wanted. The subjects then keep one order throughout a launch. If two
    /// subjects rotated, each would run twice in a row in every other round, and short times would jump with the state
    /// of the processor's caches.
    /// </summary>
    internal bool IsComparison { get; init; }

    /// <summary>
    /// Whether this is a rough reading. That looks only for a large difference between two subjects, so the warm-up is
    /// short and the rounds are few.
    /// </summary>
    internal bool IsRough { get; init; }
}
