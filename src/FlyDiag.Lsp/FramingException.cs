namespace FlyDiag.Lsp;

/// <summary>
/// Thrown when the bytes of a stream are not LSP messages. The client and the server each write their own error message
/// from it.
/// </summary>
/// <param name="line">
/// The line that is not a header, or the header whose length is too large. It becomes the exception's message.
/// </param>
/// <param name="announcedBytes">
/// The length that the header announced, if that is over <c>Limits.LspMessageBytes</c>; otherwise null.
/// </param>
internal sealed class FramingException(string line, long? announcedBytes = null) : Exception(line)
{
    public long? AnnouncedBytes => announcedBytes;
}
