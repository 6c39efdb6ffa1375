namespace FlyDiag.Highlighting.Pipelines;

/// <summary>A pipeline's entry point. It receives the whole file once, and may highlight it in any order.</summary>
internal interface IHighlightVisitor
{
    void Visit(HighlightedFile file, HighlightInfoHolder holder);
}
