using Microsoft.CodeAnalysis;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>A highlighter that receives one syntax element at a time, and may highlight only that element.</summary>
internal interface IAnnotator
{
    void Annotate(SyntaxNodeOrToken element, HighlightInfoHolder holder);
}
