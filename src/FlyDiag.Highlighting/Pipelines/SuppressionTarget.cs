using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>
/// Spells the <c>Target</c> of a global suppression, and a declaration, as the same dotted name. Overloads and arities
/// are not told apart.
/// </summary>
internal static partial class SuppressionTarget
{
    private const string Nothing = "";

    /// <summary>Null where it has none, or none that can be read without resolving.</summary>
    public static string? Of(AttributeSyntax attribute)
    {
        if (Argument("Target") is not { Length: > 0 } target)
        {
            return null;
        }

        // This scope is the namespace itself, without what is in it.
        if ("namespace".Equals(Argument("Scope"), StringComparison.OrdinalIgnoreCase))
        {
            return Nothing;
        }

        return string.Join(
            '.',
            Decoration().Replace(target, "").Split('.', '+').Select(Plain).Where(part => part.Length > 0)
        );

        string? Argument(string name) =>
            (
                attribute
                    .ArgumentList?.Arguments.FirstOrDefault(argument =>
                        argument.NameEquals?.Name.Identifier.ValueText == name
                    )
                    ?.Expression as LiteralExpressionSyntax
            )
                ?.Token
                .ValueText;
    }

    /// <summary>The names of the namespaces, types and member that enclose a node.</summary>
    public static IEnumerable<string> Around(SyntaxNode node)
    {
        var parts = node.AncestorsAndSelf().Reverse().SelectMany(PartsOf).ToList();
        return parts.Select((_, index) => string.Join('.', parts.Take(index + 1)));
    }

    /// <summary>An accessor stands for its property, and any operator for all.</summary>
    private static string Plain(string part) =>
        part.StartsWith("op_", StringComparison.Ordinal)
            ? "operator"
            : AccessorPrefix().Replace(part.Split('#')[^1], "");

    private static IEnumerable<string> PartsOf(SyntaxNode node) =>
        node switch
        {
            BaseNamespaceDeclarationSyntax space => space
                .Name.DescendantNodesAndSelf()
                .OfType<IdentifierNameSyntax>()
                .Select(name => name.Identifier.ValueText),
            BaseTypeDeclarationSyntax type => [type.Identifier.ValueText],
            DelegateDeclarationSyntax type => [type.Identifier.ValueText],
            MethodDeclarationSyntax method => [Plain(method.Identifier.ValueText)],
            PropertyDeclarationSyntax property => [property.Identifier.ValueText],
            EventDeclarationSyntax @event => [@event.Identifier.ValueText],
            EnumMemberDeclarationSyntax member => [member.Identifier.ValueText],
            VariableDeclaratorSyntax { Parent.Parent: BaseFieldDeclarationSyntax } field =>
            [
                field.Identifier.ValueText,
            ],
            ConstructorDeclarationSyntax => ["ctor"],
            DestructorDeclarationSyntax => ["Finalize"],
            IndexerDeclarationSyntax => ["Item"],
            BaseMethodDeclarationSyntax => ["operator"],
            _ => [],
        };

    /// <summary>The kind's prefix, arities, type arguments, parameters and return type.</summary>
    [GeneratedRegex(@"^~?[A-Z]:|`+\d+|\{[^}]*\}|[(\[~].*|(?<=[#.])c(?=ctor)")]
    private static partial Regex Decoration();

    [GeneratedRegex("^(get|set|add|remove)_")]
    private static partial Regex AccessorPrefix();
}
