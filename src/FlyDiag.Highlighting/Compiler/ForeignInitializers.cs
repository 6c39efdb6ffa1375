using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// The initializers that a file's partial types have in other files. Roslyn binds them all again in each call.
/// </summary>
/// <param name="Share">Their length over the file's.</param>
internal sealed record ForeignInitializers(double Share, SyntaxNode? Longest)
{
    /// <summary>A resolve has about ten steps, which then add less than a tenth to it.</summary>
    public bool AllowSteps => Share <= 0.01;

    /// <summary>Past this, a call for one member is not much sooner than one for the file.</summary>
    public bool AllowOneStep => Share <= 0.25;

    public static ForeignInitializers Of(HighlightedFile file, CancellationToken cancellation)
    {
        if (!file.Model.Compilation.SyntaxTrees.Skip(1).Any())
        {
            return new ForeignInitializers(0, null);
        }

        var types = file.Root.DescendantNodes(LeftOvers.HoldsMembers).OfType<TypeDeclarationSyntax>();
        var found = LeftOvers
            .OtherParts(file, types, cancellation)
            .SelectMany(part => part.GetSyntax(cancellation).ChildNodes())
            .SelectMany(InitializersOf)
            .OfType<SyntaxNode>()
            .ToList();
        return new ForeignInitializers(
            found.Sum(one => one.Span.Length) / (double)Math.Max(1, file.Text.Length),
            found.MaxBy(one => one.Span.Length)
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
