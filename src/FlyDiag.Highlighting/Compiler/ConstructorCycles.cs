using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// Roslyn notices constructors that call each other in a circle only if one call is the first to bind them all.
/// </summary>
internal static class ConstructorCycles
{
    /// <summary>Where these types have a circle, the errors come from a second compilation.</summary>
    public static IEnumerable<Diagnostic> In(
        HighlightedFile file,
        IEnumerable<TypeDeclarationSyntax> types,
        CancellationToken cancellation
    ) =>
        types.Any(type => HasCycle(file, type, cancellation))
            ? file
                .Model.Compilation.Clone()
                .GetMethodBodyDiagnostics(cancellation)
                .Where(diagnostic => diagnostic.Id == "CS0768")
            : [];

    private static bool HasCycle(HighlightedFile file, TypeDeclarationSyntax type, CancellationToken cancellation)
    {
        if (!CallsIn(type).Any())
        {
            return false;
        }

        var calls = file
            .Model.GetDeclaredSymbol(type, cancellation)!
            .DeclaringSyntaxReferences.SelectMany(part => CallsIn(part.GetSyntax(cancellation)))
            .ToList();
        if (calls.Count < 2)
        {
            return false;
        }

        // Calls that lead to no further call are struck out, until none is left or only circles are.
        var edges = calls.ConvertAll(call => EdgeOf(call, file.Model.Compilation, cancellation));
        while (edges.FindIndex(edge => !edges.Exists(next => IsSame(next.Caller, edge.Callee))) is >= 0 and var last)
        {
            edges.RemoveAt(last);
        }

        return edges.Count > 0;
    }

    private static IEnumerable<ConstructorInitializerSyntax> CallsIn(SyntaxNode type) =>
        type.ChildNodes()
            .OfType<ConstructorDeclarationSyntax>()
            .Select(constructor => constructor.Initializer!)
            .Where(initializer => initializer.IsKind(SyntaxKind.ThisConstructorInitializer));

    private static (ISymbol? Caller, ISymbol? Callee) EdgeOf(
        ConstructorInitializerSyntax call,
        Compilation compilation,
        CancellationToken cancellation
    )
    {
        var model = compilation.GetSemanticModel(call.SyntaxTree);
        var caller = model.GetDeclaredSymbol((ConstructorDeclarationSyntax)call.Parent!, cancellation);
        return (caller?.PartialDefinitionPart ?? caller, model.GetSymbolInfo(call, cancellation).Symbol);
    }

    private static bool IsSame(ISymbol? one, ISymbol? other) => SymbolEqualityComparer.Default.Equals(one, other);
}
