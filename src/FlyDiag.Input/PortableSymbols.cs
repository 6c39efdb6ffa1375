using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace FlyDiag.Input;

/// <summary>Finds the source locations of an assembly's methods, if the assembly has a portable PDB.</summary>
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
            // The symbols are in another format, so the methods have names but no source locations.
        }
    }

    /// <summary>
    /// Returns the file and line of a method's first visible sequence point, or null if they are not known.
    /// </summary>
    /// <param name="token">The method's metadata token.</param>
    public (string File, int Line)? PlaceOf(int token)
    {
        var reader = symbols?.GetMetadataReader();
        var handle = MetadataTokens.MethodDefinitionHandle(token);
        if (reader is null)
        {
            return null;
        }

        foreach (var point in reader.GetMethodDebugInformation(handle).GetSequencePoints())
        {
            if (!point.IsHidden)
            {
                return (reader.GetString(reader.GetDocument(point.Document).Name), point.StartLine);
            }
        }

        return null;
    }

    public void Dispose() => symbols?.Dispose();
}
