using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using Mono.Cecil;
using FieldDefinition = Mono.Cecil.FieldDefinition;
using MethodDefinition = Mono.Cecil.MethodDefinition;
using ModuleDefinition = Mono.Cecil.ModuleDefinition;
using TypeDefinition = Mono.Cecil.TypeDefinition;
using TypeReference = Mono.Cecil.TypeReference;

namespace FlyDiag.Counting.DotNet;

/// <summary>
/// Reads and writes one assembly without opening any other, so that a rewritten copy depends only on the content of its
/// original.
/// </summary>
internal static class AssemblyFile
{
    /// <summary>
    /// Returns true for a managed assembly that has not been rewritten yet, and false for a native or mixed library or
    /// any other file.
    /// </summary>
    public static bool NeedsRewriting(string path)
    {
        try
        {
            using var file = new PEReader(File.OpenRead(path));
            return file.HasMetadata
                && (file.PEHeaders.CorHeader!.Flags & (CorFlags.ILOnly | CorFlags.ILLibrary)) != 0
                && file.GetMetadataReader() is { IsAssembly: true, MethodDefinitions.Count: > 0 } metadata
                && !ReferencesAgent(metadata);
        }
        catch (Exception cause) when (cause is BadImageFormatException or IOException)
        {
            return false;
        }
    }

    public static ModuleDefinition Read(string path) =>
        ModuleDefinition.ReadModule(
            path,
            new ReaderParameters { InMemory = true, MetadataResolver = new NoResolver() }
        );

    /// <summary>Writes the module as IL only, since precompiled code would bypass the counting instructions.</summary>
    public static void Write(ModuleDefinition module, string path)
    {
        module.Attributes = ModuleAttributes.ILOnly;
        module.Architecture = TargetArchitecture.I386;
        module.Write(path);
    }

    private static bool ReferencesAgent(MetadataReader metadata) =>
        metadata.TypeReferences.Any(type =>
            metadata.StringComparer.Equals(metadata.GetTypeReference(type).Name, nameof(Agent))
            && metadata.StringComparer.Equals(metadata.GetTypeReference(type).Namespace, typeof(Agent).Namespace!)
        );

    /// <summary>
    /// A resolver that opens no other assembly. Cecil resolves a type only to learn how a constant of an enum is
    /// stored. If the answer is <c>object</c>, Cecil takes the type from the constant itself.
    /// </summary>
    private sealed class NoResolver : IMetadataResolver
    {
        public TypeDefinition Resolve(TypeReference type) =>
            new("", type.Name, TypeAttributes.Sealed, new TypeReference("System", "Enum", type.Module, type.Module))
            {
                Fields = { new FieldDefinition("value__", FieldAttributes.Public, type.Module.TypeSystem.Object) },
            };

        public FieldDefinition Resolve(FieldReference field) => throw new ResolutionException(field);

        public MethodDefinition Resolve(MethodReference method) => throw new ResolutionException(method);
    }
}
