using System.Text;

namespace FlyDiag.Results.Exporting;

public static class MarkdownText
{
    /// <summary>
    /// An invisible character. GitHub looks for mentions, references and addresses after it has undone escapes, so only
    /// a character between their parts prevents a link.
    /// </summary>
    private const string WordJoiner = "&#8288;";

    /// <summary>
    /// Escapes text so that it appears literally and on one line, in a paragraph or a table cell, and cannot become
    /// markup, HTML, a link or a mention.
    /// </summary>
    public static string Escape(string text)
    {
        text = text.Trim();
        var escaped = new StringBuilder();
        for (var index = 0; index < text.Length; index++)
        {
            var before = text.AsSpan(0, index);
            var after = text.AsSpan(index + 1);
            var character = text[index];
            escaped.Append(
                character switch
                {
                    '&' => "&amp;",
                    '<' => "&lt;",
                    '>' => "&gt;",
                    '@' => "@" + WordJoiner,
                    '#' => "\\#" + WordJoiner,
                    ':' when after is [not ' ', ..] => ":" + WordJoiner,
                    '.' when before.EndsWith("www", StringComparison.OrdinalIgnoreCase) => WordJoiner + ".",
                    '-' when before.EndsWith("gh", StringComparison.OrdinalIgnoreCase) => WordJoiner + "-",
                    '\\' or '`' or '*' or '_' or '[' or ']' or '|' or '~' or '$' => $"\\{character}",
                    // These characters are markup only at the start of a line.
                    '-' or '+' or '=' when before.IsEmpty => $"\\{character}",
                    '.' or ')' when after is [] or [<= ' ', ..] && !before.ContainsAnyExceptInRange('0', '9') =>
                        $"\\{character}",
                    _ when char.IsControl(character) => before.IsEmpty ? WordJoiner : " ",
                    _ => character.ToString(),
                }
            );
        }

        return escaped.ToString();
    }
}
