using FlyDiag.Highlighting.Fixes;
using Microsoft.CodeAnalysis;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>
/// The <c>per-element</c> pipeline: an element knows nothing of its file, so each one climbs to it and asks for the
/// file's results. The first to ask waits for the whole analysis. After that, anything may be resolved, so quick fixes
/// are built at once.
/// </summary>
internal sealed class PerElementAnnotator(PerFileAnalysisCache cache, QuickFixes quickFixes, PassTrace trace)
    : IAnnotator
{
    public void Annotate(SyntaxNodeOrToken element, HighlightInfoHolder holder)
    {
        var file = ContainingFile(element, trace);
        var results = cache.ResultsFor(file);
        foreach (var diagnostic in results.ForElement(element))
        {
            holder.Add(new HighlightInfo(diagnostic) { Fixes = quickFixes.For(diagnostic) });
        }
    }

    public static SyntaxNode ContainingFile(SyntaxNodeOrToken element, PassTrace trace)
    {
        var file = element.AsNode();
        var hops = 0;
        for (var parent = element.Parent; parent is not null; parent = parent.Parent)
        {
            file = parent;
            hops++;
        }

        trace.Climbs++;
        trace.ParentHops += hops;
        return file!;
    }
}
