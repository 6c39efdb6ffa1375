namespace FlyDiag.Configuration;

internal static class ProjectRoot
{
    private static readonly string[] Signs =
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
    /// The nearest folder above a file that holds a project file or the configuration; else the file's own folder.
    /// </summary>
    public static string Of(string file, string configDirectory)
    {
        var own = Path.GetDirectoryName(file)!;
        for (var folder = own; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (
                folder == configDirectory
                || Signs.Any(sign =>
                    Directory
                        .EnumerateFileSystemEntries(folder, sign, new EnumerationOptions { AttributesToSkip = 0 })
                        .Any()
                )
            )
            {
                return folder;
            }
        }

        return own;
    }
}
