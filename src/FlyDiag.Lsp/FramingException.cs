namespace FlyDiag.Lsp;

/// <summary>A stream does not hold the protocol's messages. Each side words that for its own user.</summary>
/// <param name="line">What stood where a header should.</param>
/// <param name="announcedBytes">The length of a message that is past the limit.</param>
internal sealed class FramingException(string line, long? announcedBytes = null) : Exception(line)
{
    public long? AnnouncedBytes => announcedBytes;
}
