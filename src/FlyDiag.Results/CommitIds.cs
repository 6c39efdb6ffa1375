namespace FlyDiag.Results;

public static class CommitIds
{
    private const int ShortLength = 8;

    /// <summary>Shortens a commit hash for display. An imported label, such as a version, is returned whole.</summary>
    public static string Abbreviate(string id) =>
        id.Length > ShortLength && id.All(char.IsAsciiHexDigit) ? id[..ShortLength] : id;
}
