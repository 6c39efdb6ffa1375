using System.Diagnostics;

namespace FlyDiag.Reporting;

/// <summary>
/// Lets one process at a time draw in a folder. The system releases the lock of a process that is killed.
/// </summary>
internal static class FolderLock
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(50);

    /// <summary>
    /// The error codes with which Linux, macOS and Windows report that another process has the file open.
    /// </summary>
    private static readonly int[] FileInUseCodes = [11, 35, unchecked((int)0x80070020)];

    /// <summary>
    /// Creates the directory if needed, and waits for its lock. Disposing the result releases the lock.
    /// </summary>
    public static IDisposable Take(string directory)
    {
        var path = Path.Combine(Directory.CreateDirectory(directory).FullName, ".drawing");
        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return new FileStream(
                    path,
                    FileMode.OpenOrCreate,
                    FileAccess.Write,
                    FileShare.None,
                    bufferSize: 0,
                    FileOptions.DeleteOnClose
                );
            }
            catch (IOException busy) when (FileInUseCodes.Contains(busy.HResult) && waited.Elapsed < LongestWait)
            {
                Thread.Sleep(RetryInterval);
            }
        }
    }
}
