using System.Text.RegularExpressions;
using FlyDiag.Input;
using MethodDefinition = Mono.Cecil.MethodDefinition;

namespace FlyDiag.Counting.DotNet;

/// <summary>Names an assembly's methods as their source does, and places them where it has a portable PDB.</summary>
internal sealed partial class MethodSymbols(string assembly) : IDisposable
{
    private readonly PortableSymbols symbols = new(assembly);

    public CountedFunction FunctionOf(MethodDefinition method)
    {
        var place = symbols.PlaceOf(method.MetadataToken.ToInt32());
        return new(NameOf(method), place?.File, place?.Line);
    }

    public void Dispose() => symbols.Dispose();

    /// <summary>
    /// The compiler numbers lambdas, local functions and state machines, and any edit renumbers them. So they are named
    /// after the method that they are written in.
    /// </summary>
    private static string NameOf(MethodDefinition method)
    {
        var (type, name) = (method.DeclaringType, method.Name);
        for (; type.Name.StartsWith('<') && type.IsNested; type = type.DeclaringType)
        {
            name = name.StartsWith('<') || type.Name.StartsWith("<>", StringComparison.Ordinal) ? name : type.Name;
        }

        name = Arity().Replace(name, "");
        while (Generated().Match(name) is { Success: true } match)
        {
            name = match.Groups["in"].Value + (match.Groups["local"] is { Success: true } local ? $".{local}" : "");
        }

        var owner = type.Name.StartsWith("<>f__AnonymousType", StringComparison.Ordinal)
            ? "(anonymous type)"
            : Arity().Replace(type.FullName, "").Replace('/', '.');
        return $"{owner}.{name.Replace("<Main>$", "Main")}";
    }

    [GeneratedRegex(@"`\d+")]
    private static partial Regex Arity();

    [GeneratedRegex(@"^<(?<in>.+)>(g__(?<local>[^|<>]+)\|[\d_]+|[bd](__[\d_]+)?)$")]
    private static partial Regex Generated();
}
