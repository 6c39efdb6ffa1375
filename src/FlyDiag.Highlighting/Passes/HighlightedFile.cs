using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting;

/// <summary>One version of a document: parsed, but with nothing resolved yet.</summary>
/// <param name="Caret">Where the last edit was made; 0 in a file just opened.</param>
internal sealed record HighlightedFile(
    Document Document,
    SourceText Text,
    CompilationUnitSyntax Root,
    SemanticModel Model,
    int Caret
)
{
    private const int VisibleLines = 60;

    public TextSpan Visible { get; } = LinesAround(Text.Lines, Caret);

    public SyntaxTree Tree => Model.SyntaxTree;

    /// <summary>The innermost one, which may be a type or a namespace.</summary>
    public MemberDeclarationSyntax? MemberAt(int position) =>
        Root.FindToken(position).Parent!.FirstAncestorOrSelf<MemberDeclarationSyntax>();

    private static TextSpan LinesAround(TextLineCollection lines, int caret)
    {
        var first = Math.Max(0, lines.IndexOf(caret) - (VisibleLines / 2));
        var last = Math.Min(lines.Count, first + VisibleLines) - 1;
        return TextSpan.FromBounds(lines[first].Start, lines[last].EndIncludingLineBreak);
    }
}
