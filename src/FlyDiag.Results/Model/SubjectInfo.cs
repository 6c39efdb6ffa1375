namespace FlyDiag.Results.Model;

/// <summary>What a subject said of itself, and what holds for all of its cases.</summary>
public sealed record SubjectInfo
{
    public required string Name { get; init; }

    public required string Language { get; init; }

    /// <summary>Name and version from the server's <c>initialize</c> reply.</summary>
    public string? Server { get; init; }

    /// <summary>"push" or "pull".</summary>
    public string? Diagnostics { get; init; }

    /// <summary>"full" or "incremental".</summary>
    public string? Sync { get; init; }

    public string? PositionEncoding { get; init; }

    /// <summary>From launch to the first diagnostic of the first case, once per launch.</summary>
    public IReadOnlyList<double> StartupMs { get; init; } = [];

    /// <summary>Of the whole process tree, over all cases.</summary>
    public long? PeakMemoryBytes { get; init; }

    /// <summary>What the server warned of, and what the client noticed about it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
