using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// The result of binding one member in a compilation in which nothing else has been bound. The <c>incremental</c>
/// pipeline compares the results from before and after an edit.
/// </summary>
internal sealed class MemberBinding
{
    private readonly CSharpCompilation compilation;
    private readonly MemberDeclarationSyntax member;
    private readonly ILookup<bool, Diagnostic> byIsInside;

    public MemberBinding(CSharpCompilation compilation, MemberDeclarationSyntax member, CancellationToken cancellation)
    {
        (this.compilation, this.member) = (compilation, member);
        var tree = member.SyntaxTree;
        var bound = RoslynInternals.BindBodies(compilation, tree, member.Span, cancellation);
        byIsInside = FrontEnd
            .WithSettings(bound, tree, compilation)
            .ToLookup(diagnostic => member.FullSpan.Contains(diagnostic.Location.SourceSpan));
        Diagnostics =
        [
            .. compilation.GetSemanticModel(tree).GetSyntaxDiagnostics(cancellationToken: cancellation),
            .. byIsInside[true],
        ];
    }

    /// <summary>
    /// The diagnostics inside the member, and the whole file's syntax errors, which cost nothing to find again.
    /// </summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>
    /// Describes every way in which the member affects diagnostics elsewhere: the directives and fields that it uses,
    /// the primary constructor parameters that it captures, and the diagnostics that it causes outside itself. Call
    /// this method before anything else is bound.
    /// </summary>
    public HashSet<string> Effects(CancellationToken cancellation)
    {
        var tree = member.SyntaxTree;
        var directives = tree.GetRoot(cancellation)
            .DescendantNodes(node => node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax)
            .Where(node => node is UsingDirectiveSyntax or ExternAliasDirectiveSyntax);
        var type = compilation
            .GetSemanticModel(tree)
            .GetDeclaredSymbol((TypeDeclarationSyntax)member.Parent!, cancellation);
        return
        [
            .. directives.Select(
                (directive, index) =>
                    $"directive {index} {RoslynInternals.IsUsed(compilation, tree, directive.SpanStart)}"
            ),
            .. FieldUses.In(compilation),
            .. type?.GetMembers()
                .Where(symbol => symbol is IFieldSymbol { IsImplicitlyDeclared: true })
                .Select(field => field.Name)
                ?? [],
            .. byIsInside[false].Select(Describe),
        ];
    }

    private string Describe(Diagnostic diagnostic) =>
        $"{RelativePosition(diagnostic)} {diagnostic.Id} {diagnostic.GetMessage(CultureInfo.InvariantCulture)}";

    /// <summary>
    /// Returns a diagnostic's position relative to the member's start or, if it follows the member, to the member's
    /// end. That position stays the same when the member grows.
    /// </summary>
    private int RelativePosition(Diagnostic diagnostic) =>
        diagnostic.Location.SourceSpan.Start
        - (diagnostic.Location.SourceSpan.Start < member.Span.End ? member.SpanStart : member.Span.End);
}
