namespace FlyDiag.Workflows;

/// <summary>How paths lie in folders, by their spelling alone.</summary>
internal static class Folders
{
    /// <summary>The path relative to the folder; null if it lies outside.</summary>
    public static string? Inside(string folder, string path) =>
        Path.GetRelativePath(folder, path) is var relative
        && relative.Split(Path.DirectorySeparatorChar)[0] != ".."
        && !Path.IsPathRooted(relative)
            ? relative
            : null;

    /// <summary>Nearest first.</summary>
    public static IEnumerable<string> Above(string path)
    {
        for (var folder = Path.GetDirectoryName(path); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            yield return folder;
        }
    }
}
