namespace FlyDiag.Measuring.Scenarios;

/// <summary>Creates markers, the undefined names by which a sample recognises its own error.</summary>
internal static class Marker
{
    public const string Prefix = "flydiag";

    /// <summary>
    /// Returns a new marker. It has only lower-case letters, so that it is an identifier in nearly every language, and
    /// it is random, so that no cache on disk has seen it.
    /// </summary>
    public static string New(int extraLetters = 0) =>
        Prefix + Random.Shared.GetString("abcdefghijklmnopqrstuvwxyz", 8 + extraLetters);

    /// <summary>
    /// Returns a second name for the same sample, which differs in the first letter after the prefix.
    /// </summary>
    public static string TwinOf(string marker) =>
        $"{Prefix}{(marker[Prefix.Length] == 'a' ? 'b' : 'a')}{marker[(Prefix.Length + 1)..]}";

    /// <summary>Returns a suffix that makes another name new, without making it look like the marker.</summary>
    public static string SuffixOf(string marker) => marker[^4..];
}
