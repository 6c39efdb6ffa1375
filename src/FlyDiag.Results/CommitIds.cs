namespace FlyDiag.Results;

public static class CommitIds
{
    private const int ShortLength = 8;

    /// <summary>The start of a hash. An imported label, such as a version, stays whole.</summary>
    public static string Abbreviate(string id) =>
        id.Length > ShortLength && id.All(char.IsAsciiHexDigit) ? id[..ShortLength] : id;
}
