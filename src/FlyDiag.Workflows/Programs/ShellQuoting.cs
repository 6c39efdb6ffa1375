using System.Text.RegularExpressions;

namespace FlyDiag.Workflows.Programs;

internal static partial class ShellQuoting
{
    /// <summary>Spells a text as one word of a shell's command.</summary>
    public static string Word(string text) => After("", text);

    /// <summary>Spells a text so that a POSIX shell reads it as it is, in whatever quotes are open.</summary>
    public static string After(string line, string text)
    {
        if (OperatingSystem.IsWindows() || Plain().IsMatch(text))
        {
            return text;
        }

        var open = Closed().Replace(line, "");
        var quote = open.Length == 0 ? "" : open[..1];
        return $"{quote}'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'{quote}";
    }

    [GeneratedRegex(@"\A[\w/.:%+-]*\z")]
    private static partial Regex Plain();

    /// <summary>The line up to a quote that is not closed.</summary>
    [GeneratedRegex("""\A(?>[^'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")*""", RegexOptions.Singleline)]
    private static partial Regex Closed();
}
