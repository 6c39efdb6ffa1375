using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// Computes, for one file that has been bound, the diagnostics that Roslyn reports only for a whole compilation: unused
/// fields, constructor cycles and problems with the entry point.
/// </summary>
internal static class WholeCompilationDiagnostics
{
    /// <summary>Returns the diagnostics. Some of them lie in other files, so the caller must filter them.</summary>
    public static List<Diagnostic> Of(HighlightedFile file, CancellationToken cancellation)
    {
        var compilation = (CSharpCompilation)file.Model.Compilation;
        var members = file.Root.DescendantNodes(HoldsMembers).ToList();
        var hasOtherFiles = compilation.SyntaxTrees.Length > 1;
        List<Diagnostic> diagnostics = [];
        if (hasOtherFiles)
        {
            // Another part of a type may use this part's private fields, or hold the constructor that runs its
            // initializers.
            var withFields = members
                .OfType<TypeDeclarationSyntax>()
                .Where(type =>
                    type.Members.Any(member => member is BaseFieldDeclarationSyntax or PropertyDeclarationSyntax)
                );
            Bind(
                OtherParts(file, withFields, cancellation).Select(part => Location.Create(part.SyntaxTree, part.Span))
            );
        }

        // Asking for unused fields makes Roslyn complete every declaration of the project, so a file without fields
        // skips it.
        if (members.Any(member => member is BaseFieldDeclarationSyntax))
        {
            var unused = UnusedFields();
            if (hasOtherFiles && unused.Count > 0)
            {
                Bind(FieldUsesInOtherFiles.Of(file, unused, cancellation));
                unused = UnusedFields();
            }

            diagnostics.AddRange(unused);
        }

        diagnostics.AddRange(ConstructorCycles.In(file, members.OfType<TypeDeclarationSyntax>(), cancellation));
        diagnostics.AddRange(RoslynInternals.EntryPointProblems(compilation, cancellation));
        return diagnostics;

        void Bind(IEnumerable<Location> code) =>
            diagnostics.AddRange(RoslynInternals.BindBodies(compilation, code, cancellation));

        List<Diagnostic> UnusedFields() =>
            [
                .. RoslynInternals
                    .UnusedFields(compilation, cancellation)
                    .Where(warning => warning.Location.SourceTree == file.Tree),
            ];
    }

    public static bool HoldsMembers(SyntaxNode node) =>
        node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or TypeDeclarationSyntax;

    /// <summary>Returns the declarations that these types have in other files.</summary>
    public static IEnumerable<SyntaxReference> OtherParts(
        HighlightedFile file,
        IEnumerable<TypeDeclarationSyntax> types,
        CancellationToken cancellation
    ) =>
        types
            .Where(type => type.Modifiers.Any(SyntaxKind.PartialKeyword))
            .SelectMany(type => file.Model.GetDeclaredSymbol(type, cancellation)?.DeclaringSyntaxReferences ?? [])
            .Where(part => part.SyntaxTree != file.Tree);
}
