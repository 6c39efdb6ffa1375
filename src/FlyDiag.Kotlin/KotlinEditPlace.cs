using System.Text.RegularExpressions;

namespace FlyDiag.Kotlin;

/// <summary>Where a line can be typed into a Kotlin file.</summary>
/// <param name="Line">The new line goes before this one (1-based).</param>
/// <param name="Insert">The new line without its ending; <c>{marker}</c> stands for an undefined name.</param>
internal sealed partial record KotlinEditPlace(int Line, string Insert, bool IsInFunction)
{
    /// <summary>
    /// Gives the start of the function body nearest to the middle of the file, or else the file's end. The front end
    /// resolves from the top down, so a place near either end would favour one pipeline.
    /// </summary>
    public static KotlinEditPlace In(string text)
    {
        text = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        var lines = text.Split('\n');
        var lineCount = lines[^1].Length == 0 ? lines.Length - 1 : lines.Length;
        var code = CodeOf(text);
        List<KotlinEditPlace> places = [];
        var (index, counted) = (0, 0);
        foreach (Match header in FunctionHeader().Matches(code))
        {
            var bodyStart = header.Index + header.Length;
            index += code.AsSpan(counted, bodyStart - counted).Count('\n');
            counted = bodyStart;

            // A contract must stay the first statement of its function.
            if (!code.AsSpan(bodyStart).TrimStart().StartsWith("contract", StringComparison.Ordinal))
            {
                var indent = lines[index][..^lines[index].TrimStart().Length];
                places.Add(new KotlinEditPlace(index + 1, indent + "{marker}()", IsInFunction: true));
            }
        }

        return places.MinBy(place => Math.Abs(place.Line - (lineCount / 2)))
            ?? new KotlinEditPlace(lineCount + 1, "private fun {marker}Caller() { {marker}() }", IsInFunction: false);
    }

    /// <summary>Leaves out comments and literals, which may look like code, and keeps the line breaks.</summary>
    public static string CodeOf(string text) =>
        CommentOrLiteral().Replace(text, match => new string('\n', match.ValueSpan.Count('\n')));

    [GeneratedRegex(@"//.*|/\*(?s:.*?)\*/|""""""(?s:.*?)""{3,}|""(?:\\.|[^""\\\n])*""|'(?:\\.|[^'\\\n])+'|`[^`\n]*`")]
    private static partial Regex CommentOrLiteral();

    /// <summary>Matches from the keyword, over nested parentheses and the result type, to a brace that ends a line.</summary>
    [GeneratedRegex(
        @"\bfun\b(?!\s+interface\b)[^(){}=\n]*\((?>[^()]+|(?<open>\()|(?<-open>\)))*(?(open)(?!))\)[^{}=\n]*\{[ \t]*\n"
    )]
    private static partial Regex FunctionHeader();
}
