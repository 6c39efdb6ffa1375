using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FlyDiag.Corpus;

/// <param name="Elements">Nodes and tokens.</param>
/// <param name="Depth">The longest climb: the most parents that any element has.</param>
internal sealed record SyntaxTreeSize(int Elements, int Depth)
{
    public static SyntaxTreeSize OfCSharp(string text) => Of(CSharpSyntaxTree.ParseText(text).GetRoot());

    private static SyntaxTreeSize Of(SyntaxNodeOrToken element)
    {
        var (elements, depth) = (1, 0);
        foreach (var child in element.ChildNodesAndTokens())
        {
            var below = Of(child);
            (elements, depth) = (elements + below.Elements, Math.Max(depth, below.Depth + 1));
        }

        return new SyntaxTreeSize(elements, depth);
    }
}
