using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>Finds, from syntax, the code in other files that may use a file's fields.</summary>
internal static class FieldUsesInOtherFiles
{
    /// <summary>Returns the code that must be bound to learn whether the fields are really unused.</summary>
    /// <param name="unused">The warnings on fields that the file and the other parts of its types do not use.</param>
    public static IEnumerable<Location> Of(
        HighlightedFile file,
        IEnumerable<Diagnostic> unused,
        CancellationToken cancellation
    )
    {
        var compilation = file.Model.Compilation;

        // Names are enough, because Roslyn counts a use even in code that is not allowed to access the field. Passing a
        // value to native code, or taking its address, counts as a use of all its fields.
        var names = unused
            .Select(warning => file.Root.FindToken(warning.Location.SourceSpan.Start).ValueText)
            .Concat(NativeMethods(compilation, cancellation))
            .ToHashSet();
        var uses =
            from tree in compilation.SyntaxTrees
            where tree != file.Tree && MayHaveUse(tree.GetText(cancellation).ToString())
            from node in tree.GetRoot(cancellation).DescendantNodes()
            where
                node.IsKind(SyntaxKind.AddressOfExpression)
                || (node is SimpleNameSyntax name && names.Contains(name.Identifier.ValueText))
            select node.FirstAncestorOrSelf<MemberDeclarationSyntax>();
        return uses.OfType<MemberDeclarationSyntax>()
            .Distinct()
            .SelectMany(member => CodeBoundWith(member, compilation, cancellation))
            .Distinct();

        // A search of the text is far quicker than a walk of the tree.
        bool MayHaveUse(string text) =>
            compilation.Options is CSharpCompilationOptions { AllowUnsafe: true }
            || names.Any(name => text.Contains(name, StringComparison.Ordinal));
    }

    private static IEnumerable<string> NativeMethods(Compilation compilation, CancellationToken cancellation) =>
        compilation
            .SyntaxTrees.SelectMany(tree =>
                tree.GetRoot(cancellation).DescendantNodes(WholeCompilationDiagnostics.HoldsMembers)
            )
            .OfType<MethodDeclarationSyntax>()
            .Where(method => method.Modifiers.Any(SyntaxKind.ExternKeyword))
            .Select(method => method.Identifier.ValueText);

    /// <summary>Returns the code that Roslyn must bind to record the uses in a member.</summary>
    private static IEnumerable<Location> CodeBoundWith(
        MemberDeclarationSyntax member,
        Compilation compilation,
        CancellationToken cancellation
    ) =>
        member switch
        {
            // An initializer's uses are counted with the constructors, which may be in any part of the type.
            BaseFieldDeclarationSyntax or PropertyDeclarationSyntax { Initializer: not null } => compilation
                .GetSemanticModel(member.SyntaxTree)
                .GetDeclaredSymbol(member.Parent!, cancellation)
                ?.DeclaringSyntaxReferences.Select(part => Location.Create(part.SyntaxTree, part.Span))
                ?? [],

            // All top-level statements form one body.
            GlobalStatementSyntax => [member.Parent!.GetLocation()],
            _ => [member.GetLocation(), .. PartialMembers.DefinitionsOf([member], compilation, cancellation)],
        };
}
