using System.Text.RegularExpressions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Guesses which words of a file name local variables and nothing else. It needs no parser, because the subject itself
/// then confirms that renaming them changes no diagnostic.
/// </summary>
internal static partial class LocalNames
{
    public static IReadOnlySet<string> In(string language, string text)
    {
        var declaration = language switch
        {
            "python" => Assignment(),
            "rust" or "go" or "kotlin" or "swift" or "scala" or "dart" or "csharp" => Declaration(),
            _ when language.StartsWith("typescript", StringComparison.Ordinal)
                    || language.StartsWith("javascript", StringComparison.Ordinal) => Declaration(),
            _ => null,
        };
        var names = declaration is null ? [] : NamesOf(declaration, text).ToHashSet();
        names.ExceptWith(NamesOf(OtherUse(), text));
        return names;
    }

    private static IEnumerable<string> NamesOf(Regex pattern, string text) =>
        pattern.Matches(text).Select(match => match.Groups["name"].Value);

    [GeneratedRegex(
        @"^[ \t]+((let|var|val|const) +(mut +)?(?<name>[a-z]\w+) *[:=]|(?<name>[a-z]\w+) *:=)",
        RegexOptions.Multiline | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^[ \t]+(?<name>[a-z]\w+) += ", RegexOptions.Multiline | RegexOptions.ExplicitCapture)]
    private static partial Regex Assignment();

    /// <summary>
    /// Matches a name that is used as something other than a local variable: a member, a call, a field, a named
    /// argument, or an import.
    /// </summary>
    [GeneratedRegex(
        @"((?<!\.)\.|::|->)(?<name>\w+)"
            + @"|\b(?<name>\w+)(?=[(!]|::|=[^=])"
            + @"|(?<=(^|[{,(])[ \t]*(pub )?)(?<name>\w+)(?=\??:[^=])"
            + @"|(?<=^(import|from|use|using)\b.{0,200})\b(?<name>\w+)",
        RegexOptions.Multiline | RegexOptions.ExplicitCapture
    )]
    private static partial Regex OtherUse();
}
