namespace FlyDiag.Workflows;

/// <summary>Relates paths to the folders that contain them, and resolves symbolic links.</summary>
internal static class Folders
{
    /// <summary>
    /// The number of links that one path may pass through. The limit is Linux's own, and ends a cycle of links.
    /// </summary>
    private const int MostLinks = 40;

    /// <summary>Returns the path relative to the folder, or null if the path lies outside the folder.</summary>
    public static string? RelativePathIfInside(string folder, string path)
    {
        var relative = Path.GetRelativePath(folder, path);
        var isOutside = relative.Split(Path.DirectorySeparatorChar)[0] == ".." || Path.IsPathRooted(relative);
        return isOutside ? null : relative;
    }

    /// <summary>
    /// Returns the full path with every symbolic link in it resolved. Any part that does not exist is kept as it is.
    /// </summary>
    public static string ResolveLinks(string path) =>
        ResolveLinks(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), MostLinks);

    /// <summary>Returns the folders that contain a path, nearest first.</summary>
    public static IEnumerable<string> AncestorsOf(string path)
    {
        for (var folder = Path.GetDirectoryName(path); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            yield return folder;
        }
    }

    private static string ResolveLinks(string path, int linksLeft)
    {
        var real = Path.GetPathRoot(path)!;
        var names = path[real.Length..].Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries);
        foreach (var (index, name) in names.Index())
        {
            var next = Path.Combine(real, name);
            if (linksLeft > 0 && Path.Exists(next) && new FileInfo(next).LinkTarget is { } target)
            {
                return ResolveLinks(
                    Path.Combine([Path.GetFullPath(target, real), .. names[(index + 1)..]]),
                    linksLeft - 1
                );
            }

            real = next;
        }

        return real;
    }
}
