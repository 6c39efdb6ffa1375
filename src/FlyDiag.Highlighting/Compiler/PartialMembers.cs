using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// Finds the definitions of partial members. Roslyn reaches the implementation of a partial member through its
/// definition, which may be in another file. A request for the implementation's own span may bind nothing.
/// </summary>
internal static class PartialMembers
{
    public static bool IsPartial(SyntaxNode? member) =>
        member is MemberDeclarationSyntax declaration and not BaseTypeDeclarationSyntax
        && declaration.Modifiers.Any(SyntaxKind.PartialKeyword);

    /// <summary>Returns the location of the definition of each member that implements a partial member.</summary>
    public static IEnumerable<Location> DefinitionsOf(
        IEnumerable<SyntaxNode?> members,
        Compilation compilation,
        CancellationToken cancellation
    ) =>
        from member in members
        where IsPartial(member)
        let symbol = compilation.GetSemanticModel(member.SyntaxTree).GetDeclaredSymbol(member, cancellation)
        from definition in DefinitionOf(symbol)?.DeclaringSyntaxReferences ?? []
        select Location.Create(definition.SyntaxTree, definition.Span);

    private static ISymbol? DefinitionOf(ISymbol? implementation) =>
        implementation switch
        {
            IMethodSymbol method => method.PartialDefinitionPart,
            IPropertySymbol property => property.PartialDefinitionPart,
            IEventSymbol @event => @event.PartialDefinitionPart,
            _ => null,
        };
}
