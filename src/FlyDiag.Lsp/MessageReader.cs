using System.Diagnostics;
using System.Globalization;
using System.Text;
using FlyDiag.Input;

namespace FlyDiag.Lsp;

/// <summary>A message's content, and the <see cref="Stopwatch"/> timestamp at which its last byte was read.</summary>
internal readonly record struct RawMessage(byte[] Content, long Arrived);

/// <summary>
/// Splits a stream into LSP messages, and records when each arrived. A JSON-RPC library is not used, because it would
/// parse a message before the clock could be read.
/// </summary>
/// <param name="strict">
/// Whether unknown headers are rejected. The client sets this, because an unknown header in a server's output is really
/// a stray log line.
/// </param>
internal sealed class MessageReader(Stream stream, bool strict)
{
    private const int LongestHeaderLine = 1024;

    private readonly byte[] buffer = new byte[64 * 1024];
    private int position;
    private int filled;
    private long lastReadTimestamp;

    /// <summary>
    /// Blocks until the next message has arrived and returns it, or returns null at the end of the stream.
    /// </summary>
    /// <exception cref="FramingException">The bytes are not a message.</exception>
    public RawMessage? Read()
    {
        if (ReadContentLength() is not { } length)
        {
            return null;
        }

        var content = new byte[length];
        var copied = 0;
        while (copied < length)
        {
            if (!TryFillBuffer())
            {
                return null;
            }

            var count = Math.Min(length - copied, filled - position);
            buffer.AsSpan(position, count).CopyTo(content.AsSpan(copied));
            position += count;
            copied += count;
        }

        return new RawMessage(content, lastReadTimestamp);
    }

    /// <summary>
    /// Reads a message's headers and returns the length of its content, or null at the end of the stream.
    /// </summary>
    private int? ReadContentLength()
    {
        int? length = null;
        while (ReadLine() is { } line)
        {
            if (line.Length == 0 && length is not null)
            {
                return length;
            }

            var field = line.Split(':', 2, StringSplitOptions.TrimEntries);
            if (
                field is [var name, var value]
                && name.Equals("Content-Length", StringComparison.OrdinalIgnoreCase)
                && long.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out var bytes)
            )
            {
                length = bytes <= Limits.LspMessageBytes ? (int)bytes : throw new FramingException(line, bytes);
            }
            else if (strict ? IsUnknownHeader(line) : line.Length == 0)
            {
                throw new FramingException(line);
            }
        }

        return null;
    }

    private string? ReadLine()
    {
        Span<byte> line = stackalloc byte[LongestHeaderLine];
        for (var length = 0; TryFillBuffer(); length++)
        {
            var next = buffer[position++];
            if (next == '\n')
            {
                return Encoding.UTF8.GetString(line[..length]).TrimEnd('\r');
            }

            if (length + 1 >= line.Length)
            {
                throw new FramingException(Encoding.UTF8.GetString(line[..length]));
            }

            line[length] = next;
        }

        return null;
    }

    /// <summary>
    /// Reads from the stream if the buffer has no unread bytes. Returns false at the end of the stream.
    /// </summary>
    private bool TryFillBuffer()
    {
        if (position == filled)
        {
            filled = stream.Read(buffer);
            lastReadTimestamp = Stopwatch.GetTimestamp();
            position = 0;
        }

        return position < filled;
    }

    private static bool IsUnknownHeader(string line) =>
        line.Length > 0 && !line.StartsWith("Content-Type", StringComparison.OrdinalIgnoreCase);
}
