namespace FlyDiag.Results.Model;

/// <summary>The metrics that the oldest format has beside the first and the total time.</summary>
public enum Resource
{
    /// <summary>The time from the launch to the first diagnostic, in milliseconds.</summary>
    Startup,

    /// <summary>The process tree's peak memory, in bytes.</summary>
    Memory,

    /// <summary>The process tree's CPU time per sample, in milliseconds.</summary>
    Cpu,
}

/// <summary>
/// The verdict on a subject's use of one resource. <see cref="Verdict.Slower"/> means that it uses more.
/// </summary>
public sealed record ResourceResult(string Subject, Resource Metric, Verdict Verdict)
{
    public Estimate? Ratio { get; init; }

    public double? Base { get; init; }

    public double? Head { get; init; }

    /// <summary>Whether a rise fails the comparison.</summary>
    public bool Gated { get; init; }

    public string? Detail { get; init; }
}
