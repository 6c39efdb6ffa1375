using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// Cuts a file, between members, into the spans that a streaming resolve takes in turn.
/// Each call to the compiler has a cost of its own, so the spans double in size as they leave the screen.
/// </summary>
/// <param name="isInSteps">Otherwise all but the caret's member is left to the one call that ends the resolve.</param>
internal sealed class ResolveOrder(HighlightedFile file, bool isInSteps)
{
    private int start;
    private int end;

    /// <summary>The member at the caret, then the rest of the screen.</summary>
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

    /// <summary>What <see cref="Visible"/> has left: down to the end of the file, then up to its start.</summary>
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

    /// <summary>The code that must be bound as one piece with this position; empty between members.</summary>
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
