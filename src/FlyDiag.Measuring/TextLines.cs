using System.Text.RegularExpressions;

namespace FlyDiag.Measuring;

internal static partial class TextLines
{
    /// <summary>Splits a text into lines, each with its line ending. In LSP, only CR, LF and CRLF end a line.</summary>
    public static string[] Of(string text) => [.. Line().Matches(text).Select(match => match.Value)];

    [GeneratedRegex(@"[^\r\n]*(\r\n|\r|\n)|[^\r\n]+", RegexOptions.ExplicitCapture)]
    private static partial Regex Line();
}
