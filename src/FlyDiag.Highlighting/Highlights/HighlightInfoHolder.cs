using Microsoft.CodeAnalysis;

namespace FlyDiag.Highlighting;

/// <summary>Collects a pass's highlights, and shows each one as it is added.</summary>
internal sealed class HighlightInfoHolder(HighlightedFile file, IHighlightSink sink, PassTrace trace)
{
    private readonly List<HighlightInfo> shown = [];
    private readonly HashSet<Diagnostic> diagnostics = new(ReferenceEqualityComparer.Instance);

    public IReadOnlyList<HighlightInfo> Shown => shown;

    /// <summary>
    /// The underlines of an earlier version that should stay on screen. The next update sends them to the sink.
    /// </summary>
    public IReadOnlyList<HighlightInfo> Kept { get; set; } = [];

    public bool Contains(Diagnostic diagnostic) => diagnostics.Contains(diagnostic);

    public void Add(HighlightInfo highlight)
    {
        using var phase = trace.Enter(Phase.Publishing);
        shown.Add(highlight);
        diagnostics.Add(highlight.Diagnostic);
        sink.Show(highlight, file.Visible.IntersectsWith(highlight.Span));
    }

    /// <summary>Shows these highlights immediately, together with any that the sink has not shown yet.</summary>
    public void Update(IReadOnlyList<HighlightInfo> found)
    {
        using var phase = trace.Enter(Phase.Publishing);
        shown.AddRange(found);
        diagnostics.UnionWith(found.Select(highlight => highlight.Diagnostic));
        sink.Update(found, Kept);
    }

    public void ShowKept()
    {
        if (Kept.Count > 0)
        {
            Update([]);
        }
    }

    /// <summary>
    /// Makes the last update of the pass. After it, the screen holds what this pass has found and nothing else.
    /// </summary>
    public void Complete(IReadOnlyList<HighlightInfo> found)
    {
        Kept = [];
        Update(found);
    }
}
