using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// Splits a file, at member boundaries, into the spans that a streaming resolve binds in turn. Each call to the
/// compiler has a fixed cost, so the spans double in size as they move away from the screen.
/// </summary>
/// <param name="isInSteps">
/// If false, only the member at the caret gets a span, and the final call of the resolve binds everything else.
/// </param>
internal sealed class ResolveOrder(HighlightedFile file, bool isInSteps)
{
    // These offsets bound the part of the file that the spans have covered so far.
    private int start;
    private int end;

    /// <summary>Returns the spans of the member at the caret, and then of the rest of the screen.</summary>
    public IEnumerable<TextSpan> Visible()
    {
        var edited = PieceAt(file.Caret);
        (start, end) = (edited.Start, edited.End);
        if (!edited.IsEmpty)
        {
            yield return edited;
        }

        if (!isInSteps)
        {
            yield break;
        }

        if (end < file.Visible.End)
        {
            yield return ExtendDownTo(file.Visible.End);
        }

        if (start > file.Visible.Start)
        {
            yield return ExtendUpTo(file.Visible.Start);
        }
    }

    /// <summary>
    /// Returns the spans that <see cref="Visible"/> did not cover: first down to the end of the file, then up to its
    /// start.
    /// </summary>
    public IEnumerable<TextSpan> Rest()
    {
        while (isInSteps && end < file.Text.Length)
        {
            yield return ExtendDownTo(end + (end - start));
        }

        while (isInSteps && start > 0)
        {
            yield return ExtendUpTo(start - (end - start));
        }
    }

    private TextSpan ExtendDownTo(int position)
    {
        var from = end;
        end = position >= file.Text.Length ? file.Text.Length : PieceAt(position).End;
        return TextSpan.FromBounds(from, end);
    }

    private TextSpan ExtendUpTo(int position)
    {
        var to = start;
        start = position <= 0 ? 0 : PieceAt(position).Start;
        return TextSpan.FromBounds(start, to);
    }

    /// <summary>
    /// Returns the span around a position that must be bound as one piece. The span is empty if the position lies
    /// between members.
    /// </summary>
    private TextSpan PieceAt(int position) =>
        file.MemberAt(position) switch
        {
            null or BaseTypeDeclarationSyntax or BaseNamespaceDeclarationSyntax => new TextSpan(position, 0),
            GlobalStatementSyntax { Parent: CompilationUnitSyntax unit } => TextSpan.FromBounds(
                unit.Members.OfType<GlobalStatementSyntax>().First().FullSpan.Start,
                unit.Members.OfType<GlobalStatementSyntax>().Last().FullSpan.End
            ),
            var member => member.FullSpan,
        };
}
