using FlyDiag.Highlighting.Compiler;
using Microsoft.CodeAnalysis;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>A file's analysis results, computed by the first request. It lives for one pass.</summary>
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
