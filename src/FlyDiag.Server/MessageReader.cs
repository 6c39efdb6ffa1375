using System.Globalization;
using System.Text;
using FlyDiag.Input;

namespace FlyDiag.Server;

/// <summary>
/// Cuts a stream into the protocol's messages. An oversized one is refused by its header, before any of it is held in
/// memory.
/// </summary>
internal sealed class MessageReader(Stream input)
{
    private const string LengthHeader = "Content-Length:";
    private const int HeaderLineBytes = 1024;

    /// <summary>The next message's body, or null once the client has closed the stream.</summary>
    /// <exception cref="InputException">
    /// The stream is not the protocol's, so the next message cannot be found.
    /// </exception>
    public byte[]? Read()
    {
        long? length = null;
        for (var line = ReadLine(); line != ""; line = ReadLine())
        {
            if (line is null)
            {
                return null;
            }

            if (line.StartsWith(LengthHeader, StringComparison.OrdinalIgnoreCase))
            {
                length = long.TryParse(
                    line.AsSpan(LengthHeader.Length).Trim(),
                    NumberStyles.None,
                    CultureInfo.InvariantCulture,
                    out var value
                )
                    ? value
                    : null;
            }
        }

        var body = length switch
        {
            null => throw new InputException("a message from the client has no valid Content-Length header"),
            > Limits.LspMessageBytes => throw new InputException(
                $"a message from the client is larger than the limit of {Limits.LspMessageBytes / Limits.Megabyte} MB"
            ),
            _ => new byte[length.Value],
        };
        return input.ReadAtLeast(body, body.Length, throwOnEndOfStream: false) == body.Length ? body : null;
    }

    private string? ReadLine()
    {
        Span<byte> line = stackalloc byte[HeaderLineBytes];
        for (var length = 0; length < line.Length; length++)
        {
            switch (input.ReadByte())
            {
                case -1:
                    return null;
                case '\n':
                    return Encoding.ASCII.GetString(line[..length]).TrimEnd('\r');
                case var next:
                    line[length] = (byte)next;
                    break;
            }
        }

        throw new InputException($"a header line from the client is longer than {HeaderLineBytes} bytes");
    }
}
