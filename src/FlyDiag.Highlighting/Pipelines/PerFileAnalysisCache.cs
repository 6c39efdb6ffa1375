using FlyDiag.Highlighting.Compiler;
using Microsoft.CodeAnalysis;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>Caches a file's analysis results for one pass. The first request runs the analysis.</summary>
internal sealed class PerFileAnalysisCache(FrontEnd frontEnd, PassTrace trace)
{
    private readonly Dictionary<SyntaxNode, AnalysisResults> resultsByFile = [];

    public AnalysisResults ResultsFor(SyntaxNode file)
    {
        trace.CacheLookups++;
        if (!resultsByFile.TryGetValue(file, out var results))
        {
            resultsByFile[file] = results = new AnalysisResults(file, frontEnd.Resolve(callback: null));
        }

        return results;
    }
}
