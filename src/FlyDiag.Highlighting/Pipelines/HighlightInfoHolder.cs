using Microsoft.CodeAnalysis;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>Collects a pass's highlights, and shows each one as it is added.</summary>
internal sealed class HighlightInfoHolder(HighlightedFile file, IHighlightSink sink, PassTrace trace)
{
    private readonly List<HighlightInfo> shown = [];
    private readonly HashSet<Diagnostic> diagnostics = new(ReferenceEqualityComparer.Instance);

    public IReadOnlyList<HighlightInfo> Shown => shown;

    public bool Contains(Diagnostic diagnostic) => diagnostics.Contains(diagnostic);

    public void Add(HighlightInfo highlight)
    {
        using var phase = trace.Enter(Phase.Publishing);
        shown.Add(highlight);
        diagnostics.Add(highlight.Diagnostic);
        sink.Show(highlight, file.Visible.IntersectsWith(highlight.Span));
    }
}
