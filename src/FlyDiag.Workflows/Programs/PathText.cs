namespace FlyDiag.Workflows.Programs;

/// <summary>A path within a longer text. It may hold spaces, so only the disk can tell where it ends.</summary>
internal static class PathText
{
    private const int LongestPath = 1024;
    private const string Delimiters = " \t\r\n:;,='\"`()<>|&";

    /// <summary>Every place at which it may end, nearest first.</summary>
    /// <param name="atSeparators">Also after each folder on the way.</param>
    public static IEnumerable<int> Ends(string text, int start, bool atSeparators = false) =>
        Enumerable
            .Range(start + 1, Math.Min(text.Length - start, LongestPath))
            .Where(end =>
                end == text.Length
                || Delimiters.Contains(text[end], StringComparison.Ordinal)
                || (atSeparators && text[end] is '/' or '\\')
            );
}
