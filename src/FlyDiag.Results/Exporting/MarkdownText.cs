using System.Text;

namespace FlyDiag.Results.Exporting;

public static class MarkdownText
{
    /// <summary>
    /// GitHub finds mentions, references and addresses after it has undone escapes; only a character between their
    /// parts stops it.
    /// </summary>
    private const string WordJoiner = "&#8288;";

    /// <summary>
    /// Text that shows as itself, on one line, in a paragraph or a table cell: no markup, HTML, link or mention.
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
                    // These mean something only at the start of a line.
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
