using System.Text.RegularExpressions;

namespace FlyDiag.Workflows.Programs;

internal static partial class ShellQuoting
{
    /// <summary>Quotes a text, if necessary, so that it is one word of a shell command.</summary>
    public static string Word(string text) => After("", text);

    /// <summary>
    /// Quotes a text so that a POSIX shell reads it literally when it follows <paramref name="line"/>, whichever quote
    /// is still open there.
    /// </summary>
    public static string After(string line, string text)
    {
        if (OperatingSystem.IsWindows() || Plain().IsMatch(text))
        {
            return text;
        }

        var open = BeforeOpenQuote().Replace(line, "");
        var quote = open.Length == 0 ? "" : open[..1];
        return $"{quote}'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'{quote}";
    }

    [GeneratedRegex(@"\A[\w/.:%+-]*\z")]
    private static partial Regex Plain();

    /// <summary>Matches a line up to the first quote that is not closed.</summary>
    [GeneratedRegex("""\A(?>[^'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")*""", RegexOptions.Singleline)]
    private static partial Regex BeforeOpenQuote();
}
