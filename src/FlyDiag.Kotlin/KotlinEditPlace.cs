using System.Text.RegularExpressions;

namespace FlyDiag.Kotlin;

/// <summary>A place in a Kotlin file where the harness can type a line, together with that line.</summary>
/// <param name="Line">The 1-based number of the line before which the new line is inserted.</param>
/// <param name="Insert">The new line, without a line break. <c>{marker}</c> stands for an undefined name.</param>
internal sealed partial record KotlinEditPlace(int Line, string Insert, bool IsInFunction)
{
    /// <summary>
    /// Returns the start of the function body that is nearest to the middle of the file, or the end of the file if
    /// there is no such body. The compiler's front end resolves a file from the top down, so a place near either end
    /// would favour one pipeline.
    /// </summary>
    public static KotlinEditPlace In(string text)
    {
        text = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        var lines = text.Split('\n');
        var lineCount = lines[^1].Length == 0 ? lines.Length - 1 : lines.Length;
        var code = CodeOf(text);
        List<KotlinEditPlace> places = [];
        var lineIndex = 0;
        var countedUpTo = 0;
        foreach (Match header in FunctionHeader().Matches(code))
        {
            var bodyStart = header.Index + header.Length;
            lineIndex += code.AsSpan(countedUpTo, bodyStart - countedUpTo).Count('\n');
            countedUpTo = bodyStart;

            // A contract must stay the first statement of its function.
            if (!code.AsSpan(bodyStart).TrimStart().StartsWith("contract", StringComparison.Ordinal))
            {
                var indent = lines[lineIndex][..^lines[lineIndex].TrimStart().Length];
                places.Add(new KotlinEditPlace(lineIndex + 1, indent + "{marker}()", IsInFunction: true));
            }
        }

        return places.MinBy(place => Math.Abs(place.Line - (lineCount / 2)))
            ?? new KotlinEditPlace(lineCount + 1, "private fun {marker}Caller() { {marker}() }", IsInFunction: false);
    }

    /// <summary>
    /// Returns the text without its comments and literals, whose content may look like code. Line breaks are kept, so
    /// that line numbers stay the same.
    /// </summary>
    public static string CodeOf(string text) =>
        CommentOrLiteral().Replace(text, match => new string('\n', match.ValueSpan.Count('\n')));

    [GeneratedRegex(@"//.*|/\*(?s:.*?)\*/|""""""(?s:.*?)""{3,}|""(?:\\.|[^""\\\n])*""|'(?:\\.|[^'\\\n])+'|`[^`\n]*`")]
    private static partial Regex CommentOrLiteral();

    /// <summary>
    /// Matches a function's header: the keyword <c>fun</c>, the parameters with any nested parentheses, the result
    /// type, and an opening brace that ends its line.
    /// </summary>
    [GeneratedRegex(
        @"\bfun\b(?!\s+interface\b)[^(){}=\n]*\((?>[^()]+|(?<open>\()|(?<-open>\)))*(?(open)(?!))\)[^{}=\n]*\{[ \t]*\n"
    )]
    private static partial Regex FunctionHeader();
}
