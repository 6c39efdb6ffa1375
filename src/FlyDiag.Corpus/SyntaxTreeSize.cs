using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FlyDiag.Corpus;

/// <summary>The size of a C# file's syntax tree, as the manifest records it.</summary>
/// <param name="Elements">The number of nodes and tokens.</param>
/// <param name="Depth">The greatest number of ancestors that any element has.</param>
internal sealed record SyntaxTreeSize(int Elements, int Depth)
{
    public static SyntaxTreeSize OfCSharp(string text) => Of(CSharpSyntaxTree.ParseText(text).GetRoot());

    private static SyntaxTreeSize Of(SyntaxNodeOrToken element)
    {
        var (elements, depth) = (1, 0);
        foreach (var child in element.ChildNodesAndTokens())
        {
            var subtree = Of(child);
            (elements, depth) = (elements + subtree.Elements, Math.Max(depth, subtree.Depth + 1));
        }

        return new SyntaxTreeSize(elements, depth);
    }
}
