using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace FlyDiag.Results.Storage;

/// <summary>
/// On Unix a new name survives a power cut only once its folder is flushed, and .NET refuses to open a folder.
/// </summary>
internal static class FolderSync
{
    private const int ReadOnly = 0;

    /// <summary>
    /// Does nothing on Windows, whose file system journals renames, or where the folder cannot be opened.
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
