using System.Text.Json;
using FlyDiag.Results.Storage;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// Records what a work tree holds and how it was built. The record is stored in the tree's .git folder, so that a later
/// command can decide whether to reuse the tree.
/// </summary>
/// <param name="Recipe">The <see cref="BuildRecipe"/> of every build that has run in the tree.</param>
/// <param name="Created">The time at which the tree was empty. None of its build output is older.</param>
/// <param name="Sources">The paths of the source files. The entry of a symbolic link also has its target.</param>
/// <param name="FinishedSteps">
/// The fingerprints of the build commands that have succeeded on the current sources.
/// </param>
internal sealed record TreeRecord(
    string Recipe,
    DateTimeOffset Created,
    UncommittedChanges Changes,
    IReadOnlyList<string> Sources,
    IReadOnlyList<string> FinishedSteps
)
{
    /// <summary>Whether any build has run in the tree, on the current sources or on earlier ones.</summary>
    public bool HasOutput { get; init; }

    /// <summary>Reads a tree's record. Returns null if the record is missing or damaged.</summary>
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
