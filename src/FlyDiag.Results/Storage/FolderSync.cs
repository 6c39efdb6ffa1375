using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace FlyDiag.Results.Storage;

/// <summary>
/// Flushes a folder to disk. On Unix, a new or renamed file survives a power cut only after its folder is flushed. .NET
/// refuses to open a folder, so this class calls libc.
/// </summary>
internal static class FolderSync
{
    private const int ReadOnly = 0;

    /// <summary>
    /// Flushes the folder. Does nothing on Windows, whose file system journals renames, or if the folder cannot be
    /// opened.
    /// </summary>
    public static void Flush(string folder)
    {
        if (
            !OperatingSystem.IsWindows()
            && Open(Encoding.UTF8.GetBytes(folder + '\0'), ReadOnly) is >= 0 and var descriptor
        )
        {
            using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(handle);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
