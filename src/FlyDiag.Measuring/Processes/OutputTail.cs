using System.Text;

namespace FlyDiag.Measuring.Processes;

/// <summary>A sink that keeps only the end of what is written to it, so that a flood costs no memory.</summary>
/// <param name="echo">A stream that receives a copy of all the output as it arrives.</param>
internal sealed class OutputTail(Stream? echo = null)
{
    private const int TextLength = 4096;

    /// <summary>
    /// The size of one read, and the least amount of output that is kept and searched for the error line.
    /// </summary>
    private const int BlockBytes = 64 * 1024;

    private readonly Lock gate = new();
    private readonly byte[] kept = new byte[2 * BlockBytes];
    private int length;

    public async Task DrainAsync(Stream stream)
    {
        var block = new byte[BlockBytes];
        while (await stream.ReadAsync(block) is > 0 and var count)
        {
            lock (gate)
            {
                echo?.Write(block, 0, count);
                if (length + count > kept.Length)
                {
                    kept.AsSpan(length - BlockBytes, BlockBytes).CopyTo(kept);
                    length = BlockBytes;
                }

                block.AsSpan(0, count).CopyTo(kept.AsSpan(length));
                length += count;
            }
        }
    }

    /// <summary>
    /// Returns the end of the output, preceded by the line that names the error if that came earlier. Returns null if
    /// nothing was written.
    /// </summary>
    public string? Text()
    {
        lock (gate)
        {
            var (whole, end) = (Last(length), Last(TextLength));
            if (ErrorLine.In(whole) is not { } error || ErrorLine.In(end) == error)
            {
                return end.Length > 0 ? end : null;
            }

            var start = $"{error}\n…\n";
            return start + Last(TextLength - Encoding.UTF8.GetByteCount(start));
        }
    }

    private string Last(int bytes) => Encoding.UTF8.GetString(kept.AsSpan(Math.Max(0, length - bytes)..length)).Trim();
}
