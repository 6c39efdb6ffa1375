namespace FlyDiag.Workflows.Programs;

/// <summary>
/// Recognises folders of installed packages, such as <c>node_modules</c>, which are large and are not part of the
/// source.
/// </summary>
internal static class PackageFolders
{
    /// <summary>The files beside a package folder that determine what is installed in it.</summary>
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

    /// <summary>Returns whether a path is a package folder or lies inside one.</summary>
    public static bool IsInPackageFolder(string relative) => OutermostOn(relative) is not null;

    /// <summary>Returns the outermost package folder on a path, or null if there is none.</summary>
    public static string? OutermostOn(string relative)
    {
        var parts = relative.Split('/', Path.DirectorySeparatorChar);
        return Array.FindIndex(parts, IsName) is >= 0 and var index ? Path.Combine(parts[..(index + 1)]) : null;
    }

    public static IEnumerable<string> ManifestsBeside(string folder) =>
        Path.GetDirectoryName(folder) is { } parent && Directory.Exists(parent)
            ? Manifests.SelectMany(pattern => Directory.GetFiles(parent, pattern).Order(StringComparer.Ordinal))
            : [];

    /// <summary>
    /// Returns where the packages of a package folder really are. Linked and editable packages lie outside the folder.
    /// </summary>
    public static IEnumerable<string> SourcesOf(string folder) =>
        Directory
            .GetDirectories(folder)
            .SelectMany(entry => Path.GetFileName(entry).StartsWith('@') ? Directory.GetDirectories(entry) : [entry])
            .Select(Folders.ResolveLinks)
            .Concat(PythonEnvironment.EditablePackages(folder).Select(package => package.Source));
}
