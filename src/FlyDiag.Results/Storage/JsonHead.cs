using System.Text;
using System.Text.Json;
using FlyDiag.Input;

namespace FlyDiag.Results.Storage;

/// <summary>
/// Reads a stored object up to its bulk, so that a long history can be put in order without being loaded.
/// </summary>
internal static class JsonHead
{
    private const int FirstRead = 4096;

    /// <summary>The object with its members before the first of these, and that one as an empty list.</summary>
    /// <returns>Null if the file does not have that shape; reading it whole then says why.</returns>
    public static byte[]? Read(string path, params string[] bulk)
    {
        try
        {
            using var file = File.OpenHandle(path);
            var size = Math.Min(RandomAccess.GetLength(file), Limits.DataFileBytes);
            for (long length = FirstRead; ; length *= 8)
            {
                var start = new byte[Math.Min(length, size)];
                RandomAccess.Read(file, start, 0);
                if (EndOfName(start, bulk) is { } end)
                {
                    return [.. start[..end], .. "[]}"u8];
                }

                if (length >= size)
                {
                    return null;
                }
            }
        }
        catch (Exception failure) when (failure is JsonException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static int? EndOfName(byte[] start, string[] names)
    {
        var reader = new Utf8JsonReader(start, isFinalBlock: false, default);
        while (reader.Read())
        {
            if (
                reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 }
                && names.Contains(Encoding.UTF8.GetString(reader.ValueSpan))
            )
            {
                return (int)reader.BytesConsumed;
            }
        }

        return null;
    }
}
