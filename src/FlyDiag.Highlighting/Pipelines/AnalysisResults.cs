using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>
/// A file's diagnostics, each indexed by the innermost node that covers it, so that an annotator can look up those of
/// one element.
/// </summary>
internal sealed class AnalysisResults(SyntaxNode file, ImmutableArray<Diagnostic> all)
{
    private readonly Dictionary<SyntaxNode, ImmutableArray<Diagnostic>> byNode = all.GroupBy(diagnostic =>
            file.FindNode(diagnostic.Location.SourceSpan, getInnermostNodeForTie: true)
        )
        .ToDictionary(group => group.Key, group => group.ToImmutableArray());

    public ImmutableArray<Diagnostic> All => all;

    public ImmutableArray<Diagnostic> ForElement(SyntaxNodeOrToken element) =>
        element.AsNode() is { } node && byNode.TryGetValue(node, out var diagnostics) ? diagnostics : [];
}
