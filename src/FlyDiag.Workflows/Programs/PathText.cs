namespace FlyDiag.Workflows.Programs;

/// <summary>
/// Finds where a path within a longer text may end. A path may hold spaces, so only the file system can show which end
/// is right.
/// </summary>
internal static class PathText
{
    private const int LongestPath = 1024;
    private const string Delimiters = " \t\r\n:;,='\"`()<>|&";

    /// <summary>Returns every index at which the path may end, nearest first.</summary>
    /// <param name="atSeparators">Whether to include the end of each folder name within the path.</param>
    public static IEnumerable<int> Ends(string text, int start, bool atSeparators = false) =>
        Enumerable
            .Range(start + 1, Math.Min(text.Length - start, LongestPath))
            .Where(end =>
                end == text.Length
                || Delimiters.Contains(text[end], StringComparison.Ordinal)
                || (atSeparators && text[end] is '/' or '\\')
            );
}
