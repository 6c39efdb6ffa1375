using System.Text.RegularExpressions;

namespace FlyDiag.Measuring.Processes;

/// <summary>
/// Finds the line in which a crashing program names its error. Most runtimes print that line above a long stack trace,
/// so the end of the output alone would miss it.
/// </summary>
internal static partial class ErrorLine
{
    private const int LongestLine = 200;

    /// <summary>Returns the last error line in the output, shortened if it is long, or null if there is none.</summary>
    public static string? In(string output) =>
        Pattern().Matches(output).LastOrDefault()?.Value is { } line
            ? line[..Math.Min(line.Length, LongestLine)]
            : null;

    /// <summary>Returns the last lines of the output, preceded by the error line if that is not among them.</summary>
    public static IEnumerable<string> Excerpt(string output, int lines)
    {
        var last = output.Split('\n').TakeLast(lines).Select(line => line.TrimEnd('\r')).ToList();
        if (In(output) is not { } error)
        {
            return last.Select(EndOf);
        }

        return last.Exists(IsError)
            ? last.Select(line => IsError(line) ? error : EndOf(line))
            : [error, "…", .. last.Select(EndOf)];

        bool IsError(string line) => line.StartsWith(error, StringComparison.Ordinal);
    }

    private static string EndOf(string line) => line[Math.Max(0, line.Length - LongestLine)..];

    /// <summary>Matches an error line as Node, Python, .NET, Java, Go and Rust write it.</summary>
    [GeneratedRegex(
        """
            ^( \[? (\w+[ ]\[)? [\w.$]* (Error|Exception) \]? ([ ]\[\w+\])? :
             | FATAL[ ]ERROR: | Unhandled[ ]exception | Exception[ ]in[ ]thread
             | panic: | fatal[ ]error: | thread[ ].*[ ]panicked
             ) [^\r\n]*
            """,
        RegexOptions.Multiline | RegexOptions.IgnorePatternWhitespace | RegexOptions.NonBacktracking
    )]
    private static partial Regex Pattern();
}
