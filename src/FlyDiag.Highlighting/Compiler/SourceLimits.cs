using System.Globalization;
using FlyDiag.Input;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>Refuses source text on which the compiler would run out of memory or stack.</summary>
internal static class SourceLimits
{
    /// <summary>Levels of the syntax tree. A nested block or call takes two or three, and each operator of a chain one.</summary>
    public const int Depth = 2000;

    /// <summary>No code is more levels deep than this many times its length, so short nodes need no look inside.</summary>
    private const int LevelsPerCharacter = 4;

    public static void CheckSize(string path, SourceText text)
    {
        if (text.Length > Limits.SourceFileBytes)
        {
            throw new InputException($"{path}: larger than the limit of {Limits.SourceFileBytes / Limits.Megabyte} MB");
        }
    }

    /// <param name="accepted">The previous version. What the parser has reused from it is skipped, so an edit does not walk the file.</param>
    public static void CheckDepth(string path, SyntaxNode root, SyntaxNode? accepted)
    {
        // When the parser's own stack guard trips, it returns a flat tree with this error.
        if (root.ContainsDiagnostics && root.GetDiagnostics().FirstOrDefault(diagnostic => diagnostic.Id == "CS8078") is { } gaveUp)
        {
            throw TooDeep(path, gaveUp.Location);
        }

        Check(root, accepted, depth: 1);

        void Check(SyntaxNode node, SyntaxNode? before, int depth)
        {
            if (depth > Depth)
            {
                throw TooDeep(path, node.GetLocation());
            }

            if (depth + ((node.FullSpan.Length + 1L) * LevelsPerCharacter) <= Depth)
            {
                return;
            }

            List<SyntaxNode> children = [.. node.ChildNodes()];
            List<SyntaxNode> childrenBefore = [.. before?.ChildNodes() ?? []];
            for (var index = 0; index < children.Count; index++)
            {
                var fromStart = childrenBefore.ElementAtOrDefault(index);
                var fromEnd = childrenBefore.ElementAtOrDefault(index + childrenBefore.Count - children.Count);
                if (!children[index].IsIncrementallyIdenticalTo(fromStart) && !children[index].IsIncrementallyIdenticalTo(fromEnd))
                {
                    Check(children[index], fromStart, depth + 1);
                }
            }
        }
    }

    private static InputException TooDeep(string path, Location location) => new(string.Create(
        CultureInfo.InvariantCulture,
        $"{path}:{location.GetLineSpan().StartLinePosition.Line + 1}: nested deeper than the limit of {Depth} syntax levels"));
}
