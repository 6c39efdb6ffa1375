using System.Text;

namespace FlyDiag.Results.Storage;

/// <summary>
/// Replaces a file in one step. The file has either all of the old content or all of the new, even for a concurrent
/// reader or after the writer is killed.
/// </summary>
public static class AtomicFile
{
    /// <summary>Writes the text as UTF-8 without a byte-order mark, and creates the folder if needed.</summary>
    public static void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public static void Write(string path, byte[] bytes) => Write(path, bytes, durable: false);

    /// <param name="durable">
    /// Whether to wait for the disk, so that the content survives a power cut. Files that can be generated again do not
    /// need this.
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
            // .NET throws this exception when the file system or a quota does not let a file grow.
            throw new IOException($"{path}: too large for the file system", cause);
        }
        finally
        {
            File.Delete(temporary);
        }
    }
}
