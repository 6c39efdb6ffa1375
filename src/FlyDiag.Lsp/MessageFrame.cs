using System.Text;

namespace FlyDiag.Lsp;

internal static class MessageFrame
{
    /// <summary>Writes one LSP message: the Content-Length header, followed by the content.</summary>
    public static void Write(Stream stream, ReadOnlySpan<byte> content)
    {
        stream.Write(Encoding.ASCII.GetBytes(FormattableString.Invariant($"Content-Length: {content.Length}\r\n\r\n")));
        stream.Write(content);
    }
}
