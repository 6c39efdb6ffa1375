using FlyDiag.Highlighting.Fixes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>
/// The <c>per-element-scan</c> pipeline: <c>per-element</c>, plus a linear search of the file's diagnostics for each
/// name reference.
/// </summary>
internal sealed class ScanningAnnotator(PerFileAnalysisCache cache, QuickFixes quickFixes, PassTrace trace) : IAnnotator
{
    private readonly PerElementAnnotator perElement = new(cache, quickFixes, trace);

    public void Annotate(SyntaxNodeOrToken element, HighlightInfoHolder holder)
    {
        perElement.Annotate(element, holder);
        if (element.AsNode() is not SimpleNameSyntax name)
        {
            return;
        }

        // The root comes from the tree and not from a climb through the parents, so that the search is the only cost
        // that this pipeline adds.
        var span = name.Span;
        foreach (var diagnostic in cache.ResultsFor(name.SyntaxTree.GetRoot()).All)
        {
            if (diagnostic.Location.SourceSpan == span && !holder.Contains(diagnostic))
            {
                holder.Add(new HighlightInfo(diagnostic) { Fixes = quickFixes.For(diagnostic) });
            }
        }
    }
}
