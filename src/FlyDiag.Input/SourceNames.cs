using System.Text.RegularExpressions;

namespace FlyDiag.Input;

/// <summary>Converts the compiled name of a .NET method to the name that it has in the source.</summary>
internal static partial class SourceNames
{
    /// <summary>
    /// Returns the name without type arguments and without the parts that the compiler generated. The compiler numbers
    /// lambdas, local functions and state machines, and any edit can renumber them, so they are named after the method
    /// that contains them.
    /// </summary>
    /// <param name="method">The method's full name, including its type. A nested type follows a '/' or a '+'.</param>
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
