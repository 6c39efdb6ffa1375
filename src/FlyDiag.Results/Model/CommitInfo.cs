using System.Text.Json.Serialization;

namespace FlyDiag.Results.Model;

public sealed record CommitInfo
{
    /// <summary>Stands in for the commit where there is no git repository, or no commit yet.</summary>
    public static CommitInfo None { get; } = new() { Id = "no-git" };

    /// <summary>The full hash.</summary>
    public required string Id { get; init; }

    /// <summary>As the commit object names them, so a shallow clone has them too.</summary>
    public IReadOnlyList<string> Parents { get; init; } = [];

    public string Title { get; init; } = "";

    /// <summary>
    /// Where this is no commit but a published release: its version, which the id may spell differently.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Version { get; init; }

    /// <summary>The committer date.</summary>
    public DateTimeOffset? Date { get; init; }

    /// <summary>
    /// How many commits are reachable from this one: always more than from any ancestor. Unknown in a shallow clone.
    /// </summary>
    public int? Depth { get; init; }

    /// <summary>The measured tree had uncommitted changes.</summary>
    public bool Dirty { get; init; }

    /// <summary>The repository's web address, without credentials or ".git".</summary>
    public string? Remote { get; init; }

    internal string Name => Version ?? CommitIds.Abbreviate(Id);
}
