using System.Text.Json.Serialization;

namespace FlyDiag.Results.Model;

/// <summary>One invocation's measurements of one commit on one machine. Stored once and never changed.</summary>
public sealed record Run
{
    public const int CurrentFormatVersion = 1;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    public required string Id { get; init; }

    public required DateTimeOffset Started { get; init; }

    /// <summary>What took the times; one of <see cref="Engines"/>.</summary>
    public required string Engine { get; init; }

    public required CommitInfo Commit { get; init; }

    public required MachineInfo Machine { get; init; }

    /// <summary>The run was interrupted, and holds only the cases measured by then.</summary>
    public bool Partial { get; init; }

    /// <summary>"I/N" when the run is one shard of several.</summary>
    public string? Shard { get; init; }

    public IReadOnlyList<SubjectInfo> Subjects { get; init; } = [];

    /// <summary>What was counted, and what was not measured.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Notes { get; init; }

    /// <summary>Within a case, the first subject is the baseline of the ratios.</summary>
    public required IReadOnlyList<CaseResult> Results { get; init; }

    /// <summary>Its file, where only the head was read.</summary>
    internal FileInfo? HeadOf { get; init; }

    internal SubjectInfo? SubjectOf(CaseResult result) => Subjects.FirstOrDefault(one => one.Name == result.Subject);

    /// <summary>Sorts by time, and differs between runs that start in the same second.</summary>
    public static string NewId(DateTimeOffset started) =>
        FormattableString.Invariant($"{started.UtcDateTime:yyyyMMdd'T'HHmmss'Z'}-{Guid.NewGuid().ToString("N")[..8]}");
}
