using System.Text.Json;
using FlyDiag.Results.Storage;

namespace FlyDiag.Workflows.Revisions;

/// <summary>What a work tree holds, and what it was built with.</summary>
/// <param name="Recipe">It is the <see cref="BuildRecipe"/> of every build that has run in the tree.</param>
/// <param name="Created">The tree was empty at this time, so none of its output is older.</param>
/// <param name="Sources">Each is the path of a source file, and for a link also its target.</param>
/// <param name="FinishedSteps">These builds have run on the sources as they are now.</param>
internal sealed record TreeRecord(
    string Recipe,
    DateTimeOffset Created,
    UncommittedChanges Changes,
    IReadOnlyList<string> Sources,
    IReadOnlyList<string> FinishedSteps
)
{
    /// <summary>Some build has run in the tree, on these sources or on earlier ones.</summary>
    public bool HasOutput { get; init; }

    /// <summary>Gives null where the record is missing or damaged.</summary>
    public static TreeRecord? Of(string tree)
    {
        try
        {
            return JsonSerializer.Deserialize<TreeRecord>(File.ReadAllBytes(PathIn(tree)), ComparisonJson.Options);
        }
        catch (Exception failure) when (failure is IOException or JsonException)
        {
            return null;
        }
    }

    public void WriteTo(string tree) =>
        File.WriteAllBytes(PathIn(tree), JsonSerializer.SerializeToUtf8Bytes(this, ComparisonJson.Options));

    private static string PathIn(string tree) => Path.Combine(tree, ".git", "flydiag.json");
}
