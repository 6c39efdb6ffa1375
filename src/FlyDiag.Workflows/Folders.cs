namespace FlyDiag.Workflows;

/// <summary>How paths lie in folders.</summary>
internal static class Folders
{
    /// <summary>Linux's limit, which ends a loop of links.</summary>
    private const int MostLinks = 40;

    /// <summary>The path relative to the folder; null if it lies outside.</summary>
    public static string? Inside(string folder, string path) =>
        Path.GetRelativePath(folder, path) is var relative
        && relative.Split(Path.DirectorySeparatorChar)[0] != ".."
        && !Path.IsPathRooted(relative)
            ? relative
            : null;

    /// <summary>The path with every link on its way followed, as far as it exists.</summary>
    public static string Real(string path) =>
        Real(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), MostLinks);

    /// <summary>Nearest first.</summary>
    public static IEnumerable<string> Above(string path)
    {
        for (var folder = Path.GetDirectoryName(path); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            yield return folder;
        }
    }

    private static string Real(string path, int linksLeft)
    {
        var real = Path.GetPathRoot(path)!;
        var names = path[real.Length..].Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries);
        foreach (var (index, name) in names.Index())
        {
            var next = Path.Combine(real, name);
            if (linksLeft > 0 && Path.Exists(next) && new FileInfo(next).LinkTarget is { } target)
            {
                return Real(Path.Combine([Path.GetFullPath(target, real), .. names[(index + 1)..]]), linksLeft - 1);
            }

            real = next;
        }

        return real;
    }
}
