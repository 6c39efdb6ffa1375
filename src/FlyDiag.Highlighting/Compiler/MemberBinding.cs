using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>One member, bound in a compilation in which nothing else has been.</summary>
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
            .ToLookup(found => member.FullSpan.Contains(found.Location.SourceSpan));
        Diagnostics =
        [
            .. compilation.GetSemanticModel(tree).GetSyntaxDiagnostics(cancellationToken: cancellation),
            .. byIsInside[true],
        ];
    }

    /// <summary>The member's own, and the whole file's syntax errors, which cost nothing to find again.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>
    /// All that the member adds to the diagnostics elsewhere: the directives and fields that it uses, the parameters
    /// that
    /// it captures, and what it reports outside itself. Ask before anything else is bound.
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
            .. byIsInside[false]
                .Select(found => $"{Distance(found)} {found.Id} {found.GetMessage(CultureInfo.InvariantCulture)}"),
        ];
    }

    /// <summary>It stays the same when the member grows.</summary>
    private int Distance(Diagnostic found) =>
        found.Location.SourceSpan.Start
        - (found.Location.SourceSpan.Start < member.Span.End ? member.SpanStart : member.Span.End);
}
