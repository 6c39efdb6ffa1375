using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace FlyDiag.Input;

/// <summary>Places an assembly's methods in their source, where it has a portable PDB.</summary>
internal sealed class PortableSymbols : IDisposable
{
    private readonly MetadataReaderProvider? symbols;

    public PortableSymbols(string assembly)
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
            // Symbols in another format: the methods then have names only.
        }
    }

    /// <param name="token">The method's metadata token.</param>
    public (string File, int Line)? PlaceOf(int token)
    {
        var reader = symbols?.GetMetadataReader();
        var handle = MetadataTokens.MethodDefinitionHandle(token);
        foreach (
            var point in reader?.GetMethodDebugInformation(handle).GetSequencePoints()
                ?? Enumerable.Empty<SequencePoint>()
        )
        {
            if (!point.IsHidden)
            {
                return (reader!.GetString(reader.GetDocument(point.Document).Name), point.StartLine);
            }
        }

        return null;
    }

    public void Dispose() => symbols?.Dispose();
}
