using System.Buffers;
using System.Text;

namespace FlyDiag.Input;

/// <summary>The one place where a user's file becomes text.</summary>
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

    // UTF-32 comes first because its mark begins with UTF-16's.
    private static readonly Encoding[] Marked =
    [
        new UTF32Encoding(false, true, true),
        new UTF32Encoding(true, true, true),
        Utf8,
        Utf16,
        Utf16BigEndian,
    ];

    /// <summary>
    /// Reads by the byte-order mark; without one as UTF-16 or UTF-8 where the bytes fit, else as Windows-1252.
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
        foreach (var encoding in Marked)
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
    /// Windows-1252 rarely forms a UTF-8 sequence by chance. Where those are the rule, the file is damaged UTF-8, and
    /// either reading would garble it.
    /// </summary>
    private static Encoding LegacyEncoding(string path, ReadOnlySpan<byte> bytes)
    {
        var (sequences, strays, firstStray) = (0, 0, -1);
        for (int at = 0, length; at < bytes.Length; at += length)
        {
            if (Rune.DecodeFromUtf8(bytes[at..], out _, out length) != OperationStatus.Done)
            {
                firstStray = strays++ == 0 ? at : firstStray;
            }
            else if (length > 1)
            {
                sequences++;
            }
        }

        return sequences < strays
            ? Windows1252
            : throw new InputException(
                $"{path}:{bytes[..firstStray].Count((byte)'\n') + 1}: a byte here is not UTF-8, "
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
            // Counted while reading: a pipe has no length to ask for.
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
