using System.Text.Json.Serialization;

namespace FlyDiag.Results.Model;

/// <summary>
/// All that one command measured on one commit and one machine. A run is stored once and never changed.
/// </summary>
public sealed record Run
{
    public const int CurrentFormatVersion = 1;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    public required string Id { get; init; }

    public required DateTimeOffset Started { get; init; }

    /// <summary>The source of the times, which is one of <see cref="Engines"/>.</summary>
    public required string Engine { get; init; }

    public required CommitInfo Commit { get; init; }

    public required MachineInfo Machine { get; init; }

    /// <summary>Whether the run was interrupted. If so, it holds only the cases that were measured by then.</summary>
    public bool Partial { get; init; }

    /// <summary>The shard as "I/N", or null if the run is not one shard of several.</summary>
    public string? Shard { get; init; }

    public IReadOnlyList<SubjectInfo> Subjects { get; init; } = [];

    /// <summary>Remarks for the user on what was counted, and on what was not measured.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Notes { get; init; }

    /// <summary>
    /// One result for each subject and case. Within a case, the other subjects' ratios are relative to the first
    /// subject.
    /// </summary>
    public required IReadOnlyList<CaseResult> Results { get; init; }

    /// <summary>The run's file if only its start was read, without the results. Otherwise it is null.</summary>
    internal FileInfo? PartlyReadFile { get; init; }

    internal SubjectInfo? SubjectOf(CaseResult result) =>
        Subjects.FirstOrDefault(subject => subject.Name == result.Subject);

    /// <summary>
    /// Returns a new id. Ids sort by time, and differ even between runs that start in the same second.
    /// </summary>
    public static string NewId(DateTimeOffset started) =>
        FormattableString.Invariant($"{started.UtcDateTime:yyyyMMdd'T'HHmmss'Z'}-{Guid.NewGuid().ToString("N")[..8]}");
}
