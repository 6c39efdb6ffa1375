using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// What Roslyn reports only for a whole compilation, worked out for one file that has been bound: chiefly, unused
/// fields.
/// </summary>
internal static class LeftOvers
{
    /// <summary>Some of the result lies in other files.</summary>
    public static List<Diagnostic> Of(HighlightedFile file, CancellationToken cancellation)
    {
        var compilation = (CSharpCompilation)file.Model.Compilation;
        var members = file.Root.DescendantNodes(HoldsMembers).ToList();
        List<Diagnostic> diagnostics = [];
        if (compilation.SyntaxTrees.Length > 1)
        {
            foreach (var (tree, span) in CodeElsewhereThatMatters(file, members, cancellation))
            {
                diagnostics.AddRange(RoslynInternals.BindBodies(compilation, tree, span, cancellation));
            }
        }

        // This completes every declaration of the project, so it is not asked without need.
        if (members.Any(member => member is BaseFieldDeclarationSyntax))
        {
            diagnostics.AddRange(RoslynInternals.UnusedFields(compilation, cancellation));
        }

        diagnostics.AddRange(RoslynInternals.EntryPointProblems(compilation, cancellation));
        return diagnostics;
    }

    private static IEnumerable<(SyntaxTree Tree, TextSpan? Span)> CodeElsewhereThatMatters(
        HighlightedFile file,
        List<SyntaxNode> members,
        CancellationToken cancellation
    )
    {
        // Another part of a type may use this part's private fields, or hold the constructor that runs its
        // initializers.
        var withFields = members
            .OfType<TypeDeclarationSyntax>()
            .Where(type =>
                type.Members.Any(member => member is BaseFieldDeclarationSyntax or PropertyDeclarationSyntax)
            );
        var otherParts = OtherParts(file, withFields, cancellation)
            .Select(part => (part.SyntaxTree, (TextSpan?)part.Span));

        var internalFields = members
            .OfType<FieldDeclarationSyntax>()
            .SelectMany(field => field.Declaration.Variables)
            .Select(variable => file.Model.GetDeclaredSymbol(variable, cancellation))
            .OfType<IFieldSymbol>()
            .Where(field =>
                field is { IsConst: false, DeclaredAccessibility: not Accessibility.Private } && !IsPublic(field)
            )
            .Select(field => field.Name)
            .ToHashSet();
        var otherTrees = file.Model.Compilation.SyntaxTrees.Where(tree => tree != file.Tree);
        var mentions =
            internalFields.Count == 0
                ? []
                : otherTrees.SelectMany(tree => MembersThatMention(tree, internalFields, cancellation));
        return otherParts.Concat(mentions).Distinct();
    }

    public static bool HoldsMembers(SyntaxNode node) =>
        node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or TypeDeclarationSyntax;

    /// <summary>The declarations of these types in other files.</summary>
    public static IEnumerable<SyntaxReference> OtherParts(
        HighlightedFile file,
        IEnumerable<TypeDeclarationSyntax> types,
        CancellationToken cancellation
    ) =>
        types
            .Where(type => type.Modifiers.Any(SyntaxKind.PartialKeyword))
            .SelectMany(type => file.Model.GetDeclaredSymbol(type, cancellation)?.DeclaringSyntaxReferences ?? [])
            .Where(part => part.SyntaxTree != file.Tree);

    private static bool IsPublic(ISymbol? symbol) =>
        symbol is null || (symbol.DeclaredAccessibility == Accessibility.Public && IsPublic(symbol.ContainingType));

    private static IEnumerable<(SyntaxTree Tree, TextSpan? Span)> MembersThatMention(
        SyntaxTree tree,
        HashSet<string> names,
        CancellationToken cancellation
    ) =>
        tree.GetRoot(cancellation)
            .DescendantNodes()
            .OfType<IdentifierNameSyntax>()
            .Where(name => names.Contains(name.Identifier.ValueText))
            .Select(name =>
                name.FirstAncestorOrSelf<MemberDeclarationSyntax>() switch
                {
                    // An initializer's uses are counted with the constructors, and top-level statements are one body.
                    BaseFieldDeclarationSyntax
                    or PropertyDeclarationSyntax { Initializer: not null }
                    or GlobalStatementSyntax
                    or null => (tree, null),
                    var member => (tree, (TextSpan?)member.Span),
                }
            );
}
