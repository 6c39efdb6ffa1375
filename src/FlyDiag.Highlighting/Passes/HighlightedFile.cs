using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting;

/// <summary>The version of a document that a pass highlights. At first it is parsed, but not resolved.</summary>
/// <param name="Caret">The offset of the last edit, or 0 in a file that has just been opened.</param>
internal sealed record HighlightedFile(
    Document Document,
    SourceText Text,
    CompilationUnitSyntax Root,
    SemanticModel Model,
    int Caret
)
{
    private const int VisibleLines = 60;

    /// <summary>The lines around the caret, which are assumed to be on screen.</summary>
    public TextSpan Visible { get; } = LinesAround(Text.Lines, Caret);

    public SyntaxTree Tree => Model.SyntaxTree;

    /// <summary>Returns the innermost member at a position, which may be a type or a namespace, or null.</summary>
    public MemberDeclarationSyntax? MemberAt(int position) =>
        Root.FindToken(position).Parent!.FirstAncestorOrSelf<MemberDeclarationSyntax>();

    private static TextSpan LinesAround(TextLineCollection lines, int caret)
    {
        var first = Math.Max(0, lines.IndexOf(caret) - (VisibleLines / 2));
        var last = Math.Min(lines.Count, first + VisibleLines) - 1;
        return TextSpan.FromBounds(lines[first].Start, lines[last].EndIncludingLineBreak);
    }
}
