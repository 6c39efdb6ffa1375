namespace FlyDiag.Highlighting.Pipelines;

/// <summary>
/// Drives the <c>per-element</c> pipelines. It passes every node and token to the annotator, the visible ones first.
/// </summary>
internal sealed class GeneralHighlightingPass(IAnnotator annotator, PassTrace trace, CancellationToken cancellation)
    : IHighlightVisitor
{
    public void Visit(HighlightedFile file, HighlightInfoHolder holder)
    {
        using var phase = trace.Enter(Phase.Walk);
        foreach (var element in file.Root.DescendantNodesAndTokensAndSelf(file.Visible))
        {
            if (file.Visible.OverlapsWith(element.FullSpan))
            {
                annotator.Annotate(element, holder);
            }
        }

        foreach (var element in file.Root.DescendantNodesAndTokensAndSelf())
        {
            cancellation.ThrowIfCancellationRequested();
            if (!file.Visible.OverlapsWith(element.FullSpan))
            {
                annotator.Annotate(element, holder);
            }
        }
    }
}
