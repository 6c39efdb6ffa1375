namespace FlyDiag.Measuring.Probing;

/// <summary>Guesses where a line can be inserted into a source file, in any language.</summary>
internal static class ErrorPlaces
{
    private const int MostPlaces = 3;

    /// <summary>
    /// Returns the lines (1-based) before which to insert, with their indentation. The starts of a few blocks come
    /// first, and the end of the file last. Blocks whose header has a parenthesis are preferred, and then those nearest
    /// the middle of the file.
    /// </summary>
    public static IEnumerable<(int Line, string Indent)> In(string text)
    {
        var lines = TextLines.Of(text).Select(line => line.TrimEnd()).ToArray();
        var starts = Enumerable
            .Range(1, Math.Max(0, lines.Length - 1))
            .Where(index =>
                IndentOf(lines[index]).Length > IndentOf(lines[index - 1]).Length && OpensBlock(lines[index - 1])
            )
            .OrderBy(index => !lines[index - 1].Contains(')', StringComparison.Ordinal))
            .ThenBy(index => Math.Abs(index - (lines.Length / 2)))
            .Take(MostPlaces);
        return starts.Select(index => (index + 1, IndentOf(lines[index]))).Append((lines.Length + 1, ""));
    }

    private static bool OpensBlock(string line) =>
        line is [.., '{' or ':' or '>'] || line.Split(' ')[^1] is "do" or "then";

    private static string IndentOf(string line) => line[..^line.TrimStart().Length];
}
