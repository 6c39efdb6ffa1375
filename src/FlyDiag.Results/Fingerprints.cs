using System.Security.Cryptography;
using System.Text.Json;

namespace FlyDiag.Results;

public static class Fingerprints
{
    private const int HexDigits = 12;

    /// <summary>Returns a short hash of the parts, which is the same on every machine.</summary>
    public static string Of(params object?[] parts) =>
        Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(parts)))[..HexDigits];
}
