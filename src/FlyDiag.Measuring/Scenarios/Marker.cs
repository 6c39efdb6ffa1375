namespace FlyDiag.Measuring.Scenarios;

/// <summary>The undefined name by which a sample knows its own error.</summary>
internal static class Marker
{
    public const string Prefix = "flydiag";

    /// <summary>
    /// Lower-case letters only, which is an identifier in nearly every language; random, so that no cache on disk has
    /// seen it.
    /// </summary>
    public static string New(int extraLetters = 0) =>
        Prefix + Random.Shared.GetString("abcdefghijklmnopqrstuvwxyz", 8 + extraLetters);

    /// <summary>A second name for the same sample, with another first letter after the prefix.</summary>
    public static string TwinOf(string marker) =>
        $"{Prefix}{(marker[Prefix.Length] == 'a' ? 'b' : 'a')}{marker[(Prefix.Length + 1)..]}";

    /// <summary>Makes a name new without making it pass for the marker.</summary>
    public static string SuffixOf(string marker) => marker[^4..];
}
