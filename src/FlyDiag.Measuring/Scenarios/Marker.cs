namespace FlyDiag.Measuring.Scenarios;

/// <summary>The undefined name by which a sample knows its own error.</summary>
internal static class Marker
{
    public const string Prefix = "flydiag";

    /// <summary>
    /// Lower-case letters only, which is an identifier in nearly every language; random, so that no cache on disk has
    /// seen it.
    /// </summary>
    public static string New() => Prefix + Random.Shared.GetString("abcdefghijklmnopqrstuvwxyz", 8);
}
