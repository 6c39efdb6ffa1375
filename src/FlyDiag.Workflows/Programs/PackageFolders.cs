namespace FlyDiag.Workflows.Programs;

/// <summary>Folders of installed packages, which are large and no part of the source.</summary>
internal static class PackageFolders
{
    /// <summary>The files beside one that say what is in it.</summary>
    private static readonly string[] Manifests =
    [
        "package.json",
        "package-lock.json",
        "npm-shrinkwrap.json",
        "pnpm-lock.yaml",
        "*.lock",
        "pyproject.toml",
        "setup.*",
        "requirements*.txt",
    ];

    public static bool IsName(string name) => name is "node_modules" or ".venv" or "venv";

    public static bool Holds(string relative) => Around(relative) is not null;

    /// <summary>The outermost one on the way to a path; null if there is none.</summary>
    public static string? Around(string relative)
    {
        var parts = relative.Split('/', Path.DirectorySeparatorChar);
        return Array.FindIndex(parts, IsName) is >= 0 and var index ? Path.Combine(parts[..(index + 1)]) : null;
    }

    public static IEnumerable<string> ManifestsBeside(string folder) =>
        Path.GetDirectoryName(folder) is { } parent && Directory.Exists(parent)
            ? Manifests.SelectMany(pattern => Directory.GetFiles(parent, pattern).Order(StringComparer.Ordinal))
            : [];

    /// <summary>Where its linked and editable packages really are.</summary>
    public static IEnumerable<string> SourcesOf(string folder) =>
        Directory
            .GetDirectories(folder)
            .SelectMany(entry => Path.GetFileName(entry).StartsWith('@') ? Directory.GetDirectories(entry) : [entry])
            .Select(Folders.Real)
            .Concat(PythonEnvironment.EditablePackages(folder).Select(package => package.Source));
}
