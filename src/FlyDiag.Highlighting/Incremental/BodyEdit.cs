using System.Diagnostics.CodeAnalysis;
using FlyDiag.Highlighting.Compiler;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Incremental;

/// <summary>An edit that changed one body of one member, and left the rest of the syntax tree as it was.</summary>
internal sealed record BodyEdit(SyntaxNode OldBody, SyntaxNode Body)
{
    public MemberDeclarationSyntax OldMember => OldBody.FirstAncestorOrSelf<MemberDeclarationSyntax>()!;

    public MemberDeclarationSyntax Member => Body.FirstAncestorOrSelf<MemberDeclarationSyntax>()!;

    /// <summary>
    /// Returns whether the changes are an edit of one body, after which its member can be bound alone.
    /// </summary>
    /// <param name="obstacle">The reason why the changes are not such an edit, or an empty string if they are.</param>
    public static bool TryFind(
        SyntaxNode oldRoot,
        SyntaxNode root,
        IReadOnlyList<TextChangeRange> changes,
        [NotNullWhen(true)] out BodyEdit? edit,
        out string obstacle
    )
    {
        var change = TextChangeRange.Collapse(changes);
        var old = changes.Count == 0 ? null : BodyAround(oldRoot, change.Span);
        var body = old is null ? null : BodyAround(root, new TextSpan(change.Span.Start, change.NewLength));
        obstacle = FindObstacle(old, body);
        edit = obstacle.Length == 0 ? new BodyEdit(old!, body!) : null;
        return edit is not null;
    }

    /// <summary>Returns the reason why the member cannot be bound alone, or an empty string if it can.</summary>
    private static string FindObstacle(SyntaxNode? old, SyntaxNode? body)
    {
        if (old is null)
        {
            return "the edit was not inside one member's body";
        }

        if (body is null || !IsRestOfTreeEqual(old, body))
        {
            return "the edit changed how the code around the body is parsed";
        }

        if (old.ContainsDirectives || body.ContainsDirectives)
        {
            return "the body has a directive";
        }

        if (HasDocComment(old) || HasDocComment(body))
        {
            return "the body has a doc comment";
        }

        if (PartialMembers.IsPartial(body.FirstAncestorOrSelf<MemberDeclarationSyntax>()))
        {
            return "the member is partial";
        }

        if (IsIterator(old) != IsIterator(body) || HasFieldOrExternKeyword(old) || HasFieldOrExternKeyword(body))
        {
            return "the body's 'yield', 'field' or 'extern' bears on declarations";
        }

        return "";
    }

    /// <summary>
    /// Returns the member's block or arrow clause whose delimiters enclose the span, or null if there is none.
    /// </summary>
    private static SyntaxNode? BodyAround(SyntaxNode root, TextSpan span)
    {
        var member = root.FindToken(span.Start).Parent!.FirstAncestorOrSelf<MemberDeclarationSyntax>();
        return
            member is BaseMethodDeclarationSyntax or BasePropertyDeclarationSyntax
            && member.Parent is TypeDeclarationSyntax
            ? member
                .DescendantNodes(node => node == member || node is AccessorListSyntax or AccessorDeclarationSyntax)
                .FirstOrDefault(EnclosesSpan)
            : null;

        bool EnclosesSpan(SyntaxNode node) =>
            node switch
            {
                BlockSyntax block => IsBetween(block.OpenBraceToken, block.CloseBraceToken),
                ArrowExpressionClauseSyntax arrow => IsBetween(
                    arrow.ArrowToken,
                    arrow.Parent!.GetLastToken(includeZeroWidth: true)
                ),
                _ => false,
            };

        bool IsBetween(SyntaxToken open, SyntaxToken close) =>
            !open.IsMissing && !close.IsMissing && open.Span.End <= span.Start && span.End <= close.SpanStart;
    }

    /// <summary>Returns whether two trees are equal everywhere outside these two nodes.</summary>
    private static bool IsRestOfTreeEqual(SyntaxNode old, SyntaxNode node)
    {
        for (; old.Parent is { } oldParent && node.Parent is { } parent; (old, node) = (oldParent, parent))
        {
            var (before, after) = (oldParent.ChildNodesAndTokens(), parent.ChildNodesAndTokens());
            if (oldParent.RawKind != parent.RawKind || before.Count != after.Count || !before.Zip(after).All(AreEqual))
            {
                return false;
            }
        }

        return old.Parent is null && node.Parent is null;

        // The parser makes new nodes for code with errors and for the neighbours of an edit, so nodes that are not
        // identical are also compared by their content.
        bool AreEqual((SyntaxNodeOrToken Before, SyntaxNodeOrToken After) pair) =>
            pair.Before.AsNode() == old
                ? pair.After.AsNode() == node
                : pair.Before.IsIncrementallyIdenticalTo(pair.After) || pair.Before.IsEquivalentTo(pair.After);
    }

    /// <summary>
    /// Returns whether a body holds a doc comment. Roslyn reports a misplaced doc comment only when it is asked for the
    /// whole file.
    /// </summary>
    private static bool HasDocComment(SyntaxNode body) =>
        body.HasStructuredTrivia
        && body.DescendantTrivia().Any(trivia => trivia.GetStructure() is DocumentationCommentTriviaSyntax);

    private static bool IsIterator(SyntaxNode body) =>
        body.DescendantNodes(node => node is not (ExpressionSyntax or LocalFunctionStatementSyntax))
            .Any(node => node is YieldStatementSyntax);

    private static bool HasFieldOrExternKeyword(SyntaxNode body) =>
        body.DescendantTokens().Any(token => token.Kind() is SyntaxKind.FieldKeyword or SyntaxKind.ExternKeyword);
}
