using System.Globalization;

namespace FlyDiag.Measuring.Processes;

/// <summary>
/// Accesses Linux's /proc, where a process may vanish between any two reads. A file or folder that has vanished reads
/// as empty.
/// </summary>
internal static class ProcFiles
{
    public static bool Exist { get; } = OperatingSystem.IsLinux() && File.Exists("/proc/self/stat");

    /// <summary>Returns the process or thread ids that are listed in a folder of /proc.</summary>
    public static IEnumerable<int> Ids(string folder) =>
        (Try(() => Directory.GetDirectories($"/proc/{folder}")) ?? [])
            .Select(path => int.TryParse(Path.GetFileName(path), CultureInfo.InvariantCulture, out var id) ? id : 0)
            .Where(id => id > 0);

    public static string Read(string path) => Try(() => File.ReadAllText($"/proc/{path}")) ?? "";

    /// <summary>
    /// Returns the fields of a <c>stat</c> file that follow the program's name: state, parent, and so on. The name is
    /// skipped because it may contain spaces.
    /// </summary>
    public static string[] Stat(string folder)
    {
        var line = Read($"{folder}/stat");
        return line[(line.LastIndexOf(')') + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }

    public static long StatusKilobytes(int id, string label) =>
        Read($"{id}/status")
            .Split('\n')
            .Where(line => line.StartsWith(label, StringComparison.Ordinal))
            .Sum(line => long.Parse(line[label.Length..^"kB".Length], CultureInfo.InvariantCulture));

    /// <summary>Returns the targets of the process's file descriptors, such as "socket:[123]".</summary>
    public static IEnumerable<string> OpenFiles(int id) =>
        (Try(() => Directory.GetFileSystemEntries($"/proc/{id}/fd")) ?? [])
            .Select(path => Try(() => new FileInfo(path).LinkTarget!))
            .OfType<string>();

    public static void TryWrite(string path, string text) =>
        Try(() =>
        {
            File.WriteAllText($"/proc/{path}", text);
            return text;
        });

    private static T? Try<T>(Func<T> access)
        where T : class
    {
        try
        {
            return access();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
