using System.Text.RegularExpressions;

namespace FlyDiag.Measuring.Processes;

/// <summary>The line in which a dying program names its error. Most runtimes print it above a long stack.</summary>
internal static partial class ErrorLine
{
    private const int Longest = 200;

    /// <summary>The last such line, cut to length; null if there is none.</summary>
    public static string? In(string output) =>
        Pattern().Matches(output).LastOrDefault()?.Value is { } line ? line[..Math.Min(line.Length, Longest)] : null;

    /// <summary>The last lines of the output, after the error's own if that is not among them.</summary>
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

    private static string EndOf(string line) => line[Math.Max(0, line.Length - Longest)..];

    /// <summary>As Node, Python, .NET, Java, Go and Rust write it.</summary>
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
