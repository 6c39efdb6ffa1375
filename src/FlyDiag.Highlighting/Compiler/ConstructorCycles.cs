using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// Finds constructors that call each other in a cycle. Roslyn reports such a cycle only if all of its constructors are
/// bound for the first time in the same call, which a streaming resolve does not guarantee.
/// </summary>
internal static class ConstructorCycles
{
    /// <summary>
    /// Returns the cycle errors of the compilation if any of these types has a cycle, and otherwise nothing. The errors
    /// come from a fresh copy of the compilation, in which nothing has been bound.
    /// </summary>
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

        // The loop removes each call whose callee makes no further call. Any call that remains leads into a cycle.
        var edges = calls.ConvertAll(call => EdgeOf(call, file.Model.Compilation, cancellation));
        while (edges.FindIndex(edge => !edges.Exists(next => IsSame(next.Caller, edge.Callee))) is >= 0 and var deadEnd)
        {
            edges.RemoveAt(deadEnd);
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

    private static bool IsSame(ISymbol? left, ISymbol? right) => SymbolEqualityComparer.Default.Equals(left, right);
}
