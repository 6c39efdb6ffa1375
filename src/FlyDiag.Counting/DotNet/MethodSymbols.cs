using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using MethodDefinition = Mono.Cecil.MethodDefinition;

namespace FlyDiag.Counting.DotNet;

/// <summary>Names an assembly's methods as their source does, and places them where it has a portable PDB.</summary>
internal sealed partial class MethodSymbols : IDisposable
{
    private readonly MetadataReaderProvider? symbols;

    public MethodSymbols(string assembly)
    {
        using var file = new PEReader(File.OpenRead(assembly));
        try
        {
            file.TryOpenAssociatedPortablePdb(
                assembly,
                path => File.Exists(path) ? File.OpenRead(path) : null,
                out symbols,
                out _
            );
        }
        catch (BadImageFormatException)
        {
            // Symbols in another format: the functions then have names only.
        }
    }

    public CountedFunction FunctionOf(MethodDefinition method)
    {
        var reader = symbols?.GetMetadataReader();
        var handle = MetadataTokens.MethodDefinitionHandle((int)method.MetadataToken.RID);
        foreach (
            var point in reader?.GetMethodDebugInformation(handle).GetSequencePoints()
                ?? Enumerable.Empty<SequencePoint>()
        )
        {
            if (!point.IsHidden)
            {
                return new(NameOf(method), reader!.GetString(reader.GetDocument(point.Document).Name), point.StartLine);
            }
        }

        return new(NameOf(method));
    }

    public void Dispose() => symbols?.Dispose();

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
