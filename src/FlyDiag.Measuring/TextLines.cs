using System.Text.RegularExpressions;

namespace FlyDiag.Measuring;

internal static partial class TextLines
{
    /// <summary>Each with its ending. LSP ends lines at CR, LF and CRLF only.</summary>
    public static string[] Of(string text) => [.. Line().Matches(text).Select(match => match.Value)];

    [GeneratedRegex(@"[^\r\n]*(\r\n|\r|\n)|[^\r\n]+", RegexOptions.ExplicitCapture)]
    private static partial Regex Line();
}
