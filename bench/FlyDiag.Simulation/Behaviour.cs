namespace FlyDiag.Simulation;

/// <summary>The truth about one case at one commit, as factors on the recorded values.</summary>
internal sealed record Behaviour(double Total = 1)
{
    public double First { get; init; } = Total;

    public double Memory { get; init; } = 1;

    /// <summary>The share of the passes that take twice as long.</summary>
    public double Stalls { get; init; }

    /// <summary>Added to the recorded flicker.</summary>
    public double BlankMs { get; init; }

    public bool Hangs { get; init; }

    public static implicit operator Behaviour(double times) => new(times);
}
