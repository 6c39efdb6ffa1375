namespace FlyDiag.Results.Model;

public enum Resource
{
    /// <summary>From the launch to the first diagnostic, in milliseconds.</summary>
    Startup,

    /// <summary>The process tree's peak, in bytes.</summary>
    Memory,

    /// <summary>The process tree's milliseconds per sample.</summary>
    Cpu,
}

/// <summary>What a subject costs beside its times. <see cref="Verdict.Slower"/> means more of it.</summary>
public sealed record ResourceResult(string Subject, Resource Metric, Verdict Verdict)
{
    public Estimate? Ratio { get; init; }

    public double? Base { get; init; }

    public double? Head { get; init; }

    /// <summary>More of it fails the comparison.</summary>
    public bool Gated { get; init; }

    public string? Detail { get; init; }
}
