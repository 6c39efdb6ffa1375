using FlyDiag.Input;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>Refuses source text on which the compiler would run out of memory or stack.</summary>
internal static class SourceLimits
{
    /// <summary>
    /// Levels of the syntax tree. A nested block or call takes two or three, and each operator of a chain one.
    /// </summary>
    public const int Depth = 2000;

    /// <summary>
    /// No code is more levels deep than this many times its length, so short nodes need no look inside.
    /// </summary>
    private const int LevelsPerCharacter = 4;

    /// <summary>Counted in the raw text, so in strings and comments too.</summary>
    public const int OpenBrackets = 1000;

    /// <summary>
    /// Before parsing, since deep brackets take the parser quadratic time, and some kinds have no stack guard.
    /// </summary>
    /// <param name="accepted">The previous version; only what has been typed since is read.</param>
    public static void CheckText(string path, SourceText text, SourceText accepted)
    {
        if (text.Length > Limits.SourceFileBytes)
        {
            throw new InputException($"{path}: larger than the limit of {Limits.SourceFileBytes / Limits.Megabyte} MB");
        }

        var shift = 0;
        foreach (var change in text.GetChangeRanges(accepted))
        {
            var typed = new TextSpan(change.Span.Start + shift, change.NewLength);
            shift += change.NewLength - change.Span.Length;
            if (IndexOfTooManyBrackets(text.ToString(typed)) is { } index)
            {
                throw TooDeep(path, text, typed.Start + index, $"{OpenBrackets} open brackets");
            }
        }
    }

    /// <param name="accepted">
    /// The previous version. What the parser has reused from it is skipped, so an edit does not walk the file.
    /// </param>
    public static void CheckDepth(string path, SyntaxNode root, SyntaxNode? accepted)
    {
        // When the parser's own stack guard trips, it returns a flat tree with this error.
        if (
            root.ContainsDiagnostics
            && root.GetDiagnostics().FirstOrDefault(diagnostic => diagnostic.Id == "CS8078") is { } gaveUp
        )
        {
            throw TooDeep(path, root.SyntaxTree.GetText(), gaveUp.Location.SourceSpan.Start, $"{Depth} syntax levels");
        }

        Check(root, accepted, depth: 1);

        void Check(SyntaxNode node, SyntaxNode? before, int depth)
        {
            if (depth > Depth)
            {
                throw TooDeep(path, root.SyntaxTree.GetText(), node.SpanStart, $"{Depth} syntax levels");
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
                if (
                    !children[index].IsIncrementallyIdenticalTo(fromStart)
                    && !children[index].IsIncrementallyIdenticalTo(fromEnd)
                )
                {
                    Check(children[index], fromStart, depth + 1);
                }
            }
        }
    }

    private static int? IndexOfTooManyBrackets(string text)
    {
        var (braces, others) = (0, 0);
        for (var index = 0; index < text.Length; index++)
        {
            (braces, others) = text[index] switch
            {
                '{' => (braces + 1, others),
                '}' => (Math.Max(0, braces - 1), others),
                '(' or '[' or '<' => (braces, others + 1),
                ')' or ']' or '>' => (braces, Math.Max(0, others - 1)),

                // What is still open at the end of a statement was most likely a comparison, or in a string.
                ';' => (braces, 0),
                _ => (braces, others),
            };
            if (braces + others > OpenBrackets)
            {
                return index;
            }
        }

        return null;
    }

    private static InputException TooDeep(string path, SourceText text, int position, string limit) =>
        new($"{path}:{text.Lines.IndexOf(position) + 1}: nested deeper than the limit of {limit}");
}
