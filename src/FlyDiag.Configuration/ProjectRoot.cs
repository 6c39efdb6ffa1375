namespace FlyDiag.Configuration;

/// <summary>Finds the workspace folder for a user's file whose table has no <c>root</c>.</summary>
internal static class ProjectRoot
{
    private static readonly string[] RootPatterns =
    [
        ".git",
        "*.csproj",
        "tsconfig.json",
        "jsconfig.json",
        "package.json",
        "pyrightconfig.json",
        "pyproject.toml",
        "compile_commands.json",
        "compile_flags.txt",
        "Cargo.toml",
        "go.mod",
        "pom.xml",
        "settings.gradle*",
    ];

    /// <summary>
    /// Returns the nearest folder above a file that contains a project file, .git or the configuration. If there is
    /// none, returns the file's own folder.
    /// </summary>
    public static string Of(string file, string configDirectory)
    {
        var fileFolder = Path.GetDirectoryName(file)!;
        for (var folder = fileFolder; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (folder == configDirectory || LooksLikeRoot(folder))
            {
                return folder;
            }
        }

        return fileFolder;
    }

    private static bool LooksLikeRoot(string folder)
    {
        // By default hidden entries are skipped, and .git is one.
        var includeHidden = new EnumerationOptions { AttributesToSkip = 0 };
        return RootPatterns.Any(pattern => Directory.EnumerateFileSystemEntries(folder, pattern, includeHidden).Any());
    }
}
