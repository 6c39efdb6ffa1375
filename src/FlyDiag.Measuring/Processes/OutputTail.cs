using System.Text;

namespace FlyDiag.Measuring.Processes;

/// <summary>A sink that keeps only the end of what is written to it, so that a flood costs no memory.</summary>
/// <param name="echo">Is given everything as it comes.</param>
internal sealed class OutputTail(Stream? echo = null)
{
    private const int KeptBytes = 4096;

    private readonly Lock gate = new();
    private byte[] kept = [];

    public async Task DrainAsync(Stream stream)
    {
        var block = new byte[64 * 1024];
        while (await stream.ReadAsync(block) is > 0 and var count)
        {
            lock (gate)
            {
                echo?.Write(block, 0, count);
                var fresh = Math.Min(count, KeptBytes);
                kept =
                [
                    .. kept.AsSpan(Math.Max(0, kept.Length + fresh - KeptBytes)),
                    .. block.AsSpan(count - fresh, fresh),
                ];
            }
        }
    }

    /// <summary>Null if nothing was written.</summary>
    public string? Text()
    {
        lock (gate)
        {
            return Encoding.UTF8.GetString(kept).Trim() is { Length: > 0 } text ? text : null;
        }
    }
}
