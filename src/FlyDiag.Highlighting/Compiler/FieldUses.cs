using System.Collections;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// Reads Roslyn's own record of which fields have been read and assigned, so that no rule of its flow analysis is
/// copied here. It lists a type's fields when the first is used, and strikes each out as it is. The package version is
/// pinned; if an update moves any of this, every incremental test fails.
/// </summary>
internal static class FieldUses
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly Type AssemblySymbol = TypeNamed("SourceAssemblySymbol");
    private static readonly Type TypeSymbol = TypeNamed("SourceMemberContainerTypeSymbol");
    private static readonly FieldInfo Unread = AssemblySymbol.GetField("_unreadFields", Any)!;
    private static readonly FieldInfo Unassigned = AssemblySymbol.GetField("_unassignedFieldsMap", Any)!;
    private static readonly FieldInfo Flags = TypeSymbol.GetField("_flags", Any)!;
    private static readonly PropertyInfo IsListed = Flags.FieldType.GetProperty("FieldDefinitionsNoted", Any)!;
    private static readonly PropertyInfo Underlying = TypeNamed("PublicModel.Symbol")
        .GetProperty("UnderlyingSymbol", Any)!;

    /// <summary>
    /// Equal for two compilations only if what has been bound in them uses the same fields in the same ways.
    /// </summary>
    public static IEnumerable<string> In(CSharpCompilation compilation)
    {
        var assembly = Underlying.GetValue(compilation.Assembly);
        var listed = TypesIn(compilation.SourceModule.GlobalNamespace)
            .Where(type =>
                Underlying.GetValue(type) is var own
                && TypeSymbol.IsInstanceOfType(own)
                && (bool)IsListed.GetValue(Flags.GetValue(own))!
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
