namespace FlyDiag.Input;

/// <summary>
/// Work trees, project builds and fetched compilers live here, outside any checkout. Everything in it can be deleted.
/// </summary>
public static class UserCache
{
    public static string PathOf(string name) => Path.GetFullPath(Path.Combine(Root(), name));

    /// <summary>Waits until no other process works on <paramref name="path"/>.</summary>
    public static async Task<IDisposable> LockAsync(string path, CancellationToken cancellation)
    {
        while (true)
        {
            if (TryLock(path) is { } held)
            {
                return held;
            }

            await Task.Delay(TimeSpan.FromMilliseconds(200), cancellation);
        }
    }

    /// <summary>Null if somebody else has it. The system releases the lock if its holder dies.</summary>
    public static IDisposable? TryLock(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        try
        {
            return File.Open(path + ".lock", FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException) when (File.Exists(path + ".lock"))
        {
            return null;
        }
    }

    private static string Root()
    {
        if (Environment.GetEnvironmentVariable("FLYDIAG_CACHE") is { Length: > 0 } chosen)
        {
            return chosen;
        }

        var parent =
            Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } xdg ? xdg
            : OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData)
            : Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) is { Length: > 0 } home
                ? Path.Combine(home, ".cache")
            : Path.GetTempPath();
        return Path.Combine(parent, "flydiag");
    }
}
