namespace FlyDiag.Input;

/// <summary>
/// Locks a path between processes, by a file beside it. The system releases a lock if its holder dies.
/// </summary>
internal static class FileLock
{
    public const string Ending = ".lock";

    private const int WouldBlockOnLinux = 11;
    private const int WouldBlockOnMac = 35;
    private const int SharingViolationOnWindows = unchecked((int)0x80070020);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    /// <summary>Waits until nobody else has the lock.</summary>
    public static async Task<IDisposable> TakeAsync(string path, CancellationToken cancellation)
    {
        while (true)
        {
            if (TryTake(path) is { } held)
            {
                return held;
            }

            await Task.Delay(Pause, cancellation);
        }
    }

    /// <summary>Gives null if somebody else has the lock, or shares it.</summary>
    public static IDisposable? TryTake(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        try
        {
            // With these options .NET opens the file anew if its last holder has just deleted it.
            return File.OpenHandle(
                path + Ending,
                FileMode.OpenOrCreate,
                FileAccess.ReadWrite,
                FileShare.None,
                FileOptions.DeleteOnClose
            );
        }
        catch (IOException failure)
            when (failure.HResult is WouldBlockOnLinux or WouldBlockOnMac or SharingViolationOnWindows)
        {
            return null;
        }
    }

    /// <summary>Any number of holders can share a lock. The caller must know that nobody has taken it.</summary>
    public static IDisposable Share(string path) =>
        File.OpenHandle(path + Ending, FileMode.OpenOrCreate, FileAccess.Read, FileShare.Read);
}
