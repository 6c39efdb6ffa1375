using System.IO.Enumeration;

namespace FlyDiag.Workflows.Selection;

internal static class Glob
{
    /// <summary>
    /// Returns whether a name matches a pattern, in which <c>*</c> matches any text, including slashes, and <c>?</c>
    /// matches any one character.
    /// </summary>
    public static bool Matches(string pattern, string name) =>
        pattern == name || FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false);
}
