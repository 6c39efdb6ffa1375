namespace FlyDiag.Highlighting.Pipelines;

/// <summary>Is handed a file once, and may highlight it in any order.</summary>
internal interface IHighlightVisitor
{
    void Visit(HighlightedFile file, HighlightInfoHolder holder);
}
