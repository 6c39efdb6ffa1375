namespace FlyDiag.Input;

/// <summary>
/// Locks a path across processes, with a lock file beside it. The operating system releases a lock if its holder dies.
/// </summary>
internal static class FileLock
{
    public const string Ending = ".lock";

    private const int WouldBlockOnLinux = 11;
    private const int WouldBlockOnMac = 35;
    private const int SharingViolationOnWindows = unchecked((int)0x80070020);

    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(50);

    /// <summary>Takes the exclusive lock, after waiting until nobody else holds it.</summary>
    public static async Task<IDisposable> TakeAsync(string path, CancellationToken cancellation)
    {
        while (true)
        {
            if (TryTake(path) is { } handle)
            {
                return handle;
            }

            await Task.Delay(RetryInterval, cancellation);
        }
    }

    /// <summary>Takes the exclusive lock, or returns null if somebody else holds or shares the lock.</summary>
    public static IDisposable? TryTake(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        try
        {
            // With these options, .NET opens the file again if its previous holder has just deleted it.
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

    /// <summary>
    /// Takes a shared lock, which can have any number of holders. The caller must make sure that nobody holds the
    /// exclusive lock.
    /// </summary>
    public static IDisposable Share(string path) =>
        File.OpenHandle(path + Ending, FileMode.OpenOrCreate, FileAccess.Read, FileShare.Read);
}
