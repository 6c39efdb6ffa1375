namespace FlyDiag.Results.Model;

/// <summary>
/// One timed change. Samples of one case with the same launch and round were taken back to back, and form a pair.
/// </summary>
/// <param name="Turn">The subject's place in its round, from 0.</param>
public sealed partial record Sample(
    int Launch,
    int Round,
    int Turn,
    bool Warmup,
    double? FirstMs,
    double TotalMs,
    double? CpuMs = null
)
{
    public double? BlankMs { get; init; }
}
