using System.Diagnostics;

namespace FlyDiag.Reporting;

/// <summary>
/// Lets one process at a time draw in a folder. The system releases the lock of a process that is killed.
/// </summary>
internal static class FolderLock
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan Retry = TimeSpan.FromMilliseconds(50);

    /// <summary>How Linux, macOS and Windows say that another process has the file.</summary>
    private static readonly int[] InUse = [11, 35, unchecked((int)0x80070020)];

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
            catch (IOException busy) when (InUse.Contains(busy.HResult) && waited.Elapsed < Patience)
            {
                Thread.Sleep(Retry);
            }
        }
    }
}
