using System.Text.RegularExpressions;

namespace FlyDiag.Input;

/// <summary>Names a .NET method as its source does.</summary>
internal static partial class SourceNames
{
    /// <summary>
    /// The compiler numbers lambdas, local functions and state machines, and any edit renumbers them. So they are named
    /// after the method that they are written in.
    /// </summary>
    /// <param name="method">It is the full name with its type, in which '/' or '+' comes before a nested type.</param>
    public static string Of(string method)
    {
        var name = TypeArguments().Replace(method, "");
        if (name.Contains('<', StringComparison.Ordinal))
        {
            name = AnonymousType().Replace(name, "(anonymous type)");
            name = StateMachine().Replace(Closure().Replace(name, ""), ".$1");
            while (Generated().Match(name) is { Success: true } match)
            {
                var local = match.Groups["local"] is { Success: true } declared ? $".{declared}" : "";
                name = $"{match.Groups["type"]}.{match.Groups["in"]}{local}";
            }
        }

        return name.Replace('/', '.').Replace('+', '.').Replace("<Main>$", "Main", StringComparison.Ordinal);
    }

    [GeneratedRegex(@"`\d+|\[(?>[^\[\]]|(?<open>\[)|(?<-open>\]))*\]")]
    private static partial Regex TypeArguments();

    [GeneratedRegex(@"^<>f__AnonymousType\d+")]
    private static partial Regex AnonymousType();

    [GeneratedRegex(@"[/+]<>c\w*")]
    private static partial Regex Closure();

    [GeneratedRegex(@"[/+](<[^/+]+>d(?:__\d+)?)\.[^/+]+$")]
    private static partial Regex StateMachine();

    [GeneratedRegex(@"^(?<type>[^<]+)\.<(?<in>.+)>(g__(?<local>[^|<>]+)\|[\d_]+|[bd](__[\d_]+)?)$")]
    private static partial Regex Generated();
}
