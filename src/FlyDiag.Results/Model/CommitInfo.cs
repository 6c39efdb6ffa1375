using System.Text.Json.Serialization;

namespace FlyDiag.Results.Model;

/// <summary>Describes the commit, or the published release, that was measured.</summary>
public sealed record CommitInfo
{
    /// <summary>The placeholder that is used where there is no git repository, or no commit yet.</summary>
    public static CommitInfo None { get; } = new() { Id = "no-git" };

    /// <summary>The full hash.</summary>
    public required string Id { get; init; }

    /// <summary>
    /// The parents' hashes. They are read from the commit object, so they are known even in a shallow clone.
    /// </summary>
    public IReadOnlyList<string> Parents { get; init; } = [];

    public string Title { get; init; } = "";

    /// <summary>
    /// The version of a published release, or null for a commit. The id may spell the version differently.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Version { get; init; }

    /// <summary>The committer date.</summary>
    public DateTimeOffset? Date { get; init; }

    /// <summary>
    /// The number of commits that are reachable from this commit, which is always more than from any of its ancestors.
    /// It is null in a shallow clone.
    /// </summary>
    public int? Depth { get; init; }

    /// <summary>Whether the measured tree had uncommitted changes.</summary>
    public bool Dirty { get; init; }

    /// <summary>The repository's web address, without credentials or ".git".</summary>
    public string? Remote { get; init; }

    internal string Name => Version ?? CommitIds.Abbreviate(Id);
}
