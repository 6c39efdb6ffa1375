using System.Text;
using System.Text.Json;
using FlyDiag.Input;

namespace FlyDiag.Results.Storage;

/// <summary>
/// Reads the head of a JSON file: the members that come before its large lists. A long history can then be put in order
/// without being loaded.
/// </summary>
internal static class JsonHead
{
    private const int FirstReadBytes = 4096;

    /// <summary>
    /// Returns the file's object as JSON, cut off at the first member that is named in <paramref name="bulk"/>. That
    /// member is included as an empty list.
    /// </summary>
    /// <returns>
    /// Null if the file cannot be read or has no such member. The caller then reads the whole file, which reports any
    /// damage.
    /// </returns>
    public static byte[]? Read(string path, params string[] bulk)
    {
        try
        {
            using var file = File.OpenHandle(path);
            var size = Math.Min(RandomAccess.GetLength(file), Limits.DataFileBytes);
            for (long length = FirstReadBytes; ; length *= 8)
            {
                var prefix = new byte[Math.Min(length, size)];
                RandomAccess.Read(file, prefix, 0);
                if (EndOfName(prefix, bulk) is { } end)
                {
                    return [.. prefix[..end], .. "[]}"u8];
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

    /// <summary>
    /// Returns the offset after the name and colon of the first top-level member with one of these names, or null if
    /// the bytes hold none.
    /// </summary>
    private static int? EndOfName(byte[] prefix, string[] names)
    {
        var reader = new Utf8JsonReader(prefix, isFinalBlock: false, default);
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
