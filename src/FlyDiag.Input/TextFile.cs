using System.Buffers;
using System.Text;

namespace FlyDiag.Input;

/// <summary>Reads a user's file as text. All such files are decoded here.</summary>
public static class TextFile
{
    private static readonly Encoding Utf8 = new UTF8Encoding(true, throwOnInvalidBytes: true);
    private static readonly Encoding Utf16 = new UnicodeEncoding(bigEndian: false, true, throwOnInvalidBytes: true);
    private static readonly Encoding Utf16BigEndian = new UnicodeEncoding(
        bigEndian: true,
        true,
        throwOnInvalidBytes: true
    );
    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    // UTF-32 comes first because its little-endian byte-order mark begins with that of UTF-16.
    private static readonly Encoding[] EncodingsWithMark =
    [
        new UTF32Encoding(false, true, true),
        new UTF32Encoding(true, true, true),
        Utf8,
        Utf16,
        Utf16BigEndian,
    ];

    /// <summary>
    /// Reads a file in the encoding that its byte-order mark names. A file without a mark is read as UTF-16 or UTF-8 if
    /// its bytes fit one of those, and otherwise as Windows-1252.
    /// </summary>
    /// <exception cref="InputException">The file is missing, unreadable, too large or not text.</exception>
    public static string Read(string path, int maxBytes)
    {
        string text;
        try
        {
            text = Decode(path, ReadBytes(path, maxBytes));
        }
        catch (DecoderFallbackException cause)
        {
            throw new InputException(
                $"{path}: the bytes do not fit the file's Unicode encoding; save it again as UTF-8",
                cause
            );
        }

        return text.Contains('\0', StringComparison.Ordinal)
            ? throw new InputException($"{path}: not a text file (it holds NUL characters)")
            : text;
    }

    private static string Decode(string path, ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in EncodingsWithMark)
        {
            if (bytes.StartsWith(encoding.Preamble))
            {
                return encoding.GetString(bytes[encoding.Preamble.Length..]);
            }
        }

        var unmarked = bytes switch
        {
            [not 0, 0, not 0, 0, ..] => Utf16,
            [0, not 0, 0, not 0, ..] => Utf16BigEndian,
            _ => System.Text.Unicode.Utf8.IsValid(bytes) ? Utf8 : LegacyEncoding(path, bytes),
        };
        return unmarked.GetString(bytes);
    }

    /// <summary>
    /// Returns Windows-1252 for bytes that are not valid UTF-8, unless they look like damaged UTF-8. Windows-1252 text
    /// rarely forms a multi-byte UTF-8 sequence by chance. So if such sequences are at least as common as invalid ones,
    /// the file is damaged UTF-8. Either encoding would garble that file, and this method throws.
    /// </summary>
    private static Encoding LegacyEncoding(string path, ReadOnlySpan<byte> bytes)
    {
        var multiByteSequences = 0;
        var invalidSequences = 0;
        var firstInvalidAt = -1;
        for (int at = 0, length; at < bytes.Length; at += length)
        {
            if (Rune.DecodeFromUtf8(bytes[at..], out _, out length) != OperationStatus.Done)
            {
                if (invalidSequences == 0)
                {
                    firstInvalidAt = at;
                }

                invalidSequences++;
            }
            else if (length > 1)
            {
                multiByteSequences++;
            }
        }

        return multiByteSequences < invalidSequences
            ? Windows1252
            : throw new InputException(
                $"{path}:{bytes[..firstInvalidAt].Count((byte)'\n') + 1}: a byte here is not UTF-8, "
                    + "but the rest of the file is; save it again as UTF-8"
            );
    }

    private static ReadOnlySpan<byte> ReadBytes(string path, int maxBytes)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                Directory.Exists(path) ? $"{path}: is a folder, not a file" : $"{path}: no such file"
            );
        }

        try
        {
            // The size is checked while reading, because the length of a pipe is not known in advance.
            using var file = File.OpenRead(path);
            using var content = new MemoryStream(file.CanSeek && file.Length <= maxBytes ? (int)file.Length : 0);
            var block = new byte[16 * 1024];
            while (file.Read(block) is > 0 and var count)
            {
                if (content.Length + count > maxBytes || (file.CanSeek && file.Length > maxBytes))
                {
                    throw new InputException($"{path}: larger than the limit of {maxBytes / Limits.Megabyte} MB");
                }

                content.Write(block, 0, count);
            }

            return content.GetBuffer().AsSpan(0, (int)content.Length);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be read: {cause.Message}", cause);
        }
    }
}
