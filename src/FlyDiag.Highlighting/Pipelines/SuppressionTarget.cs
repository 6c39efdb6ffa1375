using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>
/// Converts both the <c>Target</c> of a global suppression and a declaration to a dotted name, so that the two can be
/// compared. Overloads, and declarations that differ only in arity, get the same name.
/// </summary>
internal static partial class SuppressionTarget
{
    /// <summary>A target that is the name of no declaration.</summary>
    private const string MatchesNothing = "";

    /// <summary>
    /// Returns the dotted name of a suppression's target, or null if it has no target that can be read without
    /// resolving.
    /// </summary>
    public static string? Of(AttributeSyntax attribute)
    {
        if (Argument("Target") is not { Length: > 0 } target)
        {
            return null;
        }

        // The scope "namespace" covers only the namespace itself, and none of the declarations in it.
        if ("namespace".Equals(Argument("Scope"), StringComparison.OrdinalIgnoreCase))
        {
            return MatchesNothing;
        }

        return string.Join(
            '.',
            Decoration().Replace(target, "").Split('.', '+').Select(Normalize).Where(part => part.Length > 0)
        );

        string? Argument(string name)
        {
            var named = attribute.ArgumentList?.Arguments.FirstOrDefault(argument =>
                argument.NameEquals?.Name.Identifier.ValueText == name
            );
            return named?.Expression is LiteralExpressionSyntax literal ? literal.Token.ValueText : null;
        }
    }

    /// <summary>Returns the dotted names of the namespaces, types and member that enclose a node.</summary>
    public static IEnumerable<string> NamesEnclosing(SyntaxNode node)
    {
        var parts = node.AncestorsAndSelf().Reverse().SelectMany(PartsOf).ToList();
        return parts.Select((_, index) => string.Join('.', parts.Take(index + 1)));
    }

    /// <summary>
    /// Normalises one part of a dotted name. An accessor gets the name of its property or event, and all operators get
    /// the same name.
    /// </summary>
    private static string Normalize(string part) =>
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
            MethodDeclarationSyntax method => [Normalize(method.Identifier.ValueText)],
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

    /// <summary>
    /// Matches what is removed from a target: the prefix for the kind of symbol, arities, type arguments, parameters,
    /// the return type, and the first "c" of "cctor".
    /// </summary>
    [GeneratedRegex(@"^~?[A-Z]:|`+\d+|\{[^}]*\}|[(\[~].*|(?<=[#.])c(?=ctor)")]
    private static partial Regex Decoration();

    [GeneratedRegex("^(get|set|add|remove)_")]
    private static partial Regex AccessorPrefix();
}
