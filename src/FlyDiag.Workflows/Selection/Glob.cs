using System.IO.Enumeration;

namespace FlyDiag.Workflows.Selection;

internal static class Glob
{
    /// <summary><c>*</c> matches any text, slashes too, and <c>?</c> any one character.</summary>
    public static bool Matches(string pattern, string name) =>
        pattern == name || FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false);
}
