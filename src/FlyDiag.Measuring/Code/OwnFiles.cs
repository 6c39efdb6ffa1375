using System.IO.Enumeration;

namespace FlyDiag.Measuring.Code;

/// <summary>
/// Finds files in the folders of the user's own code, and skips the subfolders that hold tools and packages.
/// </summary>
internal static class OwnFiles
{
    private static readonly string[] ForeignFolders = [".git", "node_modules", ".dotnet", ".nuget", ".packages"];

    public static IEnumerable<string> In(IEnumerable<string> folders, params string[] endings) =>
        folders.Where(Directory.Exists).SelectMany(folder => In(folder, endings));

    private static FileSystemEnumerable<string> In(string folder, string[] endings) =>
        new(
            folder,
            (ref entry) => entry.ToFullPath(),
            new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 }
        )
        {
            ShouldIncludePredicate = (ref entry) => !entry.IsDirectory && EndsWithAny(entry.FileName, endings),
            ShouldRecursePredicate = (ref entry) =>
                !ForeignFolders.Contains(entry.FileName.ToString())
                && !entry.Attributes.HasFlag(FileAttributes.ReparsePoint),
        };

    private static bool EndsWithAny(ReadOnlySpan<char> name, string[] endings)
    {
        foreach (var ending in endings)
        {
            if (name.EndsWith(ending, StringComparison.Ordinal))
            {
                return true;
            }
        }

        return false;
    }
}
