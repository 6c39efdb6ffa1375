using System.Text;

namespace FlyDiag.Results.Storage;

/// <summary>Replaces a file so that a reader, or a kill, finds the whole old content or the whole new.</summary>
public static class AtomicFile
{
    /// <summary>As UTF-8 without a byte-order mark. Creates the folder if needed.</summary>
    public static void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public static void Write(string path, byte[] bytes) => Write(path, bytes, durable: false);

    /// <param name="durable">
    /// Wait for the disk, so that the content survives a power cut. Files that can be redrawn need not.
    /// </param>
    internal static void Write(string path, byte[] bytes, bool durable)
    {
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var temporary = Path.Combine(folder.FullName, $".{Guid.NewGuid():N}.tmp");
        try
        {
            using (
                var file = new FileStream(
                    temporary,
                    FileMode.CreateNew,
                    FileAccess.Write,
                    FileShare.None,
                    bufferSize: 0
                )
            )
            {
                file.Write(bytes);
                file.Flush(flushToDisk: durable);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch (ArgumentOutOfRangeException cause)
        {
            // How .NET reports a file that the file system or a quota will not let grow.
            throw new IOException($"{path}: too large for the file system", cause);
        }
        finally
        {
            File.Delete(temporary);
        }
    }
}
