namespace FlyDiag.Measuring.Processes;

public static class ProgramPath
{
    /// <summary>
    /// Finds a program as a shell in <paramref name="directory"/> would; .NET would look in the harness's own folders.
    /// </summary>
    public static string? Find(string program, string directory, string? searchPath = null)
    {
        string[] folders =
            Path.GetFileName(program) != program
                ? ["."]
                : (searchPath ?? Environment.GetEnvironmentVariable("PATH") ?? "").Split(
                    Path.PathSeparator,
                    StringSplitOptions.RemoveEmptyEntries
                );
        string[] endings = OperatingSystem.IsWindows() ? [".exe", ".cmd", ".bat", ""] : [""];
        return folders
            .SelectMany(folder =>
                endings.Select(ending => Path.GetFullPath(Path.Combine(folder, program + ending), directory))
            )
            .FirstOrDefault(File.Exists);
    }
}
