using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>The diagnostics that are known only when the whole file has been bound: chiefly, what nothing uses.</summary>
internal static class LeftOvers
{
    public static bool IsUnusedImport(Diagnostic diagnostic) => diagnostic.Id is "CS8019" or "CS8020";

    /// <summary>Some of the result lies in other files.</summary>
    public static List<Diagnostic> Of(HighlightedFile file, CancellationToken cancellation)
    {
        var compilation = (CSharpCompilation)file.Model.Compilation;
        var members = file.Declarations().ToList();
        List<Diagnostic> diagnostics = [];
        if (compilation.SyntaxTrees.Length > 1)
        {
            foreach (var (tree, span) in CodeElsewhereThatMatters(file, members, cancellation))
            {
                diagnostics.AddRange(RoslynInternals.BindBodies(compilation, tree, span, cancellation).Where(diagnostic => !IsUnusedImport(diagnostic)));
            }
        }

        // This completes every declaration of the project, so it is not asked without need.
        if (members.Any(member => member is BaseFieldDeclarationSyntax))
        {
            diagnostics.AddRange(RoslynInternals.UnusedFields(compilation, cancellation));
        }

        diagnostics.AddRange(RoslynInternals.EntryPointProblems(compilation, cancellation));
        diagnostics.AddRange(RoslynInternals.UnusedImports(compilation, cancellation));
        return diagnostics;
    }

    private static IEnumerable<(SyntaxTree Tree, TextSpan? Span)> CodeElsewhereThatMatters(HighlightedFile file, List<MemberDeclarationSyntax> members, CancellationToken cancellation)
    {
        var otherTrees = file.Model.Compilation.SyntaxTrees.Where(tree => tree != file.Tree);
        if (file.Root.Usings.Any(directive => directive.GlobalKeyword != default))
        {
            file.Model.Compilation.GetDeclarationDiagnostics(cancellation);
            return otherTrees.Select(tree => (tree, (TextSpan?)null));
        }

        // Another part of a type may use this part's private fields, or hold the constructor that runs its initializers.
        var otherParts = members.OfType<TypeDeclarationSyntax>()
            .Where(type => type.Modifiers.Any(SyntaxKind.PartialKeyword) && type.Members.Any(member => member is BaseFieldDeclarationSyntax or PropertyDeclarationSyntax))
            .SelectMany(type => file.Model.GetDeclaredSymbol(type, cancellation)?.DeclaringSyntaxReferences ?? [])
            .Where(part => part.SyntaxTree != file.Tree)
            .Select(part => (part.SyntaxTree, (TextSpan?)part.Span));

        var internalFields = members.OfType<FieldDeclarationSyntax>()
            .SelectMany(field => field.Declaration.Variables)
            .Select(variable => file.Model.GetDeclaredSymbol(variable, cancellation))
            .OfType<IFieldSymbol>()
            .Where(field => field is { IsConst: false, DeclaredAccessibility: not Accessibility.Private } && !IsPublic(field))
            .Select(field => field.Name)
            .ToHashSet();
        var mentions = internalFields.Count == 0 ? [] : otherTrees.SelectMany(tree => MembersThatMention(tree, internalFields, cancellation));
        return otherParts.Concat(mentions).Distinct();
    }

    private static bool IsPublic(ISymbol? symbol) => symbol is null || (symbol.DeclaredAccessibility == Accessibility.Public && IsPublic(symbol.ContainingType));

    private static IEnumerable<(SyntaxTree Tree, TextSpan? Span)> MembersThatMention(SyntaxTree tree, HashSet<string> names, CancellationToken cancellation) => tree
        .GetRoot(cancellation).DescendantNodes().OfType<IdentifierNameSyntax>()
        .Where(name => names.Contains(name.Identifier.ValueText))
        .Select(name => name.FirstAncestorOrSelf<MemberDeclarationSyntax>() switch
        {
            // An initializer's uses are counted with the constructors, and top-level statements are one body.
            BaseFieldDeclarationSyntax or PropertyDeclarationSyntax { Initializer: not null } or GlobalStatementSyntax or null => (tree, null),
            var member => (tree, (TextSpan?)member.Span),
        });
}
