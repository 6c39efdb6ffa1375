using System.Collections;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// Reads Roslyn's internal record of which fields have been read and assigned, so that no rule of its flow analysis has
/// to be copied here. Roslyn lists all of a type's fields as unused when the first of them is used, and removes each
/// field from the list when it is used. The Roslyn package version is pinned. If an update moves any of these
/// internals, every incremental test fails.
/// </summary>
internal static class FieldUses
{
    private const BindingFlags InstanceMembers = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly Type AssemblySymbol = TypeNamed("SourceAssemblySymbol");
    private static readonly Type TypeSymbol = TypeNamed("SourceMemberContainerTypeSymbol");
    private static readonly FieldInfo Unread = AssemblySymbol.GetField("_unreadFields", InstanceMembers)!;
    private static readonly FieldInfo Unassigned = AssemblySymbol.GetField("_unassignedFieldsMap", InstanceMembers)!;
    private static readonly FieldInfo Flags = TypeSymbol.GetField("_flags", InstanceMembers)!;
    private static readonly PropertyInfo IsListed = Flags.FieldType.GetProperty(
        "FieldDefinitionsNoted",
        InstanceMembers
    )!;
    private static readonly PropertyInfo Underlying = TypeNamed("PublicModel.Symbol")
        .GetProperty("UnderlyingSymbol", InstanceMembers)!;

    /// <summary>
    /// Returns the record as strings. Two compilations return the same strings only if the code that has been bound in
    /// them uses the same fields in the same ways.
    /// </summary>
    public static IEnumerable<string> In(CSharpCompilation compilation)
    {
        var assembly = Underlying.GetValue(compilation.Assembly);
        var listed = TypesIn(compilation.SourceModule.GlobalNamespace)
            .Where(type =>
                Underlying.GetValue(type) is var internalSymbol
                && TypeSymbol.IsInstanceOfType(internalSymbol)
                && (bool)IsListed.GetValue(Flags.GetValue(internalSymbol))!
            );
        return
        [
            .. listed.Select(type => $"listed {type}"),
            .. ((IEnumerable)Unread.GetValue(assembly)!).Cast<object>().Select(field => $"unread {field}"),
            .. ((IDictionary)Unassigned.GetValue(assembly)!).Keys.Cast<object>().Select(field => $"unassigned {field}"),
        ];
    }

    private static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceSymbol space) =>
        space
            .GetMembers()
            .SelectMany(member =>
                member is INamedTypeSymbol type ? WithNested(type) : TypesIn((INamespaceSymbol)member)
            );

    private static IEnumerable<INamedTypeSymbol> WithNested(INamedTypeSymbol type) =>
        type.GetTypeMembers() is { IsEmpty: false } nested ? nested.SelectMany(WithNested).Prepend(type) : [type];

    private static Type TypeNamed(string name) =>
        typeof(CSharpCompilation).Assembly.GetType(
            $"Microsoft.CodeAnalysis.CSharp.Symbols.{name}",
            throwOnError: true
        )!;
}
