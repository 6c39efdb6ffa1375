namespace FlyDiag.Results.Model;

/// <summary>What a subject reported about itself, and the measurements that apply to all of its cases.</summary>
public sealed record SubjectInfo
{
    public required string Name { get; init; }

    public required string Language { get; init; }

    /// <summary>The name and version from the server's <c>initialize</c> reply.</summary>
    public string? Server { get; init; }

    /// <summary>The way in which the subject delivers diagnostics: "push" or "pull".</summary>
    public string? Diagnostics { get; init; }

    /// <summary>The way in which edits are sent to the subject: "full" or "incremental".</summary>
    public string? Sync { get; init; }

    public string? PositionEncoding { get; init; }

    /// <summary>
    /// The time from the start of the process to the first diagnostic of the first case, for each launch.
    /// </summary>
    public IReadOnlyList<double> StartupMs { get; init; } = [];

    /// <summary>The peak memory of the whole process tree, over all cases.</summary>
    public long? PeakMemoryBytes { get; init; }

    /// <summary>The server's own warnings, and the client's warnings about the server.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
