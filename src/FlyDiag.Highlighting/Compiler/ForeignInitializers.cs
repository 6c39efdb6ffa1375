using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// The field and property initializers that a file's partial types have in other files. Roslyn binds them all again in
/// each call, so their length limits the number of calls that a streaming resolve can afford.
/// </summary>
/// <param name="Share">The total length of the initializers, divided by the length of the file.</param>
internal sealed record ForeignInitializers(double Share, SyntaxNode? Longest)
{
    /// <summary>
    /// Whether the file can be resolved in many steps. A resolve has about ten steps, so at this share the initializers
    /// add less than a tenth to its work.
    /// </summary>
    public bool AllowManySteps => Share <= 0.01;

    /// <summary>
    /// Whether it pays to bind the edited member first. Above this share, a call for one member ends little sooner than
    /// a call for the whole file.
    /// </summary>
    public bool AllowOneStep => Share <= 0.25;

    public static ForeignInitializers Of(HighlightedFile file, CancellationToken cancellation)
    {
        if (!file.Model.Compilation.SyntaxTrees.Skip(1).Any())
        {
            return new ForeignInitializers(0, null);
        }

        var types = file.Root.DescendantNodes(WholeCompilationDiagnostics.HoldsMembers).OfType<TypeDeclarationSyntax>();
        var initializers = WholeCompilationDiagnostics
            .OtherParts(file, types, cancellation)
            .SelectMany(part => part.GetSyntax(cancellation).ChildNodes())
            .SelectMany(InitializersOf)
            .OfType<SyntaxNode>()
            .ToList();
        return new ForeignInitializers(
            initializers.Sum(initializer => initializer.Span.Length) / (double)Math.Max(1, file.Text.Length),
            initializers.MaxBy(initializer => initializer.Span.Length)
        );
    }

    private static IEnumerable<SyntaxNode?> InitializersOf(SyntaxNode member) =>
        member switch
        {
            PropertyDeclarationSyntax property => [property.Initializer],
            BaseFieldDeclarationSyntax field when !field.Modifiers.Any(SyntaxKind.ConstKeyword) =>
                field.Declaration.Variables.Select(variable => variable.Initializer),
            _ => [],
        };
}
