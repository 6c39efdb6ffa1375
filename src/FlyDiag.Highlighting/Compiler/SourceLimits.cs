using FlyDiag.Input;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>Refuses source text on which the compiler would run out of memory or stack.</summary>
internal static class SourceLimits
{
    /// <summary>
    /// The limit on the depth of the syntax tree. A nested block or call adds two or three levels, and each operator of
    /// a chain adds one.
    /// </summary>
    public const int MaxDepth = 2000;

    /// <summary>
    /// No code is nested more levels deep than this for each of its characters, so the depth check can skip the inside
    /// of a short node.
    /// </summary>
    private const int LevelsPerCharacter = 4;

    /// <summary>
    /// The limit on brackets that are open at once. They are counted in the raw text, including strings and comments.
    /// </summary>
    public const int MaxOpenBrackets = 1000;

    /// <summary>
    /// Checks the text's size and its open brackets. Call this method before parsing: deeply nested brackets take the
    /// parser quadratic time, and it has no stack guard for some kinds of them.
    /// </summary>
    /// <param name="accepted">
    /// The previous version of the text. Only what has been typed since that version is searched for brackets.
    /// </param>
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
                throw TooDeep(path, text, typed.Start + index, $"{MaxOpenBrackets} open brackets");
            }
        }
    }

    /// <summary>Checks the depth of the syntax tree.</summary>
    /// <param name="accepted">
    /// The root of the previous version. Nodes that the parser has reused from it are skipped, so that an edit does not
    /// cause a walk of the whole file.
    /// </param>
    public static void CheckDepth(string path, SyntaxNode root, SyntaxNode? accepted)
    {
        // When the parser's own stack guard trips, it returns a flat tree with this error.
        if (
            root.ContainsDiagnostics
            && root.GetDiagnostics().FirstOrDefault(diagnostic => diagnostic.Id == "CS8078") is { } stackGuardError
        )
        {
            var position = stackGuardError.Location.SourceSpan.Start;
            throw TooDeep(path, root.SyntaxTree.GetText(), position, $"{MaxDepth} syntax levels");
        }

        Check(root, accepted, depth: 1);

        void Check(SyntaxNode node, SyntaxNode? before, int depth)
        {
            if (depth > MaxDepth)
            {
                throw TooDeep(path, root.SyntaxTree.GetText(), node.SpanStart, $"{MaxDepth} syntax levels");
            }

            if (depth + ((node.FullSpan.Length + 1L) * LevelsPerCharacter) <= MaxDepth)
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
        var (braces, otherBrackets) = (0, 0);
        for (var index = 0; index < text.Length; index++)
        {
            (braces, otherBrackets) = text[index] switch
            {
                '{' => (braces + 1, otherBrackets),
                '}' => (Math.Max(0, braces - 1), otherBrackets),
                '(' or '[' or '<' => (braces, otherBrackets + 1),
                ')' or ']' or '>' => (braces, Math.Max(0, otherBrackets - 1)),

                // A bracket that is still open at the end of a statement was most likely a comparison operator, or
                // inside a string.
                ';' => (braces, 0),
                _ => (braces, otherBrackets),
            };
            if (braces + otherBrackets > MaxOpenBrackets)
            {
                return index;
            }
        }

        return null;
    }

    private static InputException TooDeep(string path, SourceText text, int position, string limit) =>
        new($"{path}:{text.Lines.IndexOf(position) + 1}: nested deeper than the limit of {limit}");
}
