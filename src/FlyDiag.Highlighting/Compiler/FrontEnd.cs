using System.Collections.Immutable;
using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>Roslyn as every pipeline sees it: resolves one version of one file, once.</summary>
internal sealed class FrontEnd(
    HighlightedFile file,
    AnalyzerSet analyzers,
    PassTrace trace,
    CancellationToken cancellation
)
{
    private readonly CSharpCompilation compilation = (CSharpCompilation)file.Model.Compilation;
    private readonly HashSet<(string Id, TextSpan Span, string Message)> seen = [];
    private readonly List<Diagnostic> found = [];

    /// <summary>All of the file's diagnostics: the compiler's, then the analyzers'.</summary>
    /// <param name="callback">Hears of most diagnostics as they are found. It must not resolve code.</param>
    public ImmutableArray<Diagnostic> Resolve(Action<Diagnostic>? callback)
    {
        using (trace.Enter(Phase.Analysis))
        {
            Report(file.Model.GetSyntaxDiagnostics(cancellationToken: cancellation), callback);
            if (callback is not null)
            {
                StreamOutwardsFromCaret(callback);
            }

            // Roslyn keeps each method's diagnostics, so after streaming this binds no body again. It adds the unused
            // usings.
            Report(Declarations(), callback: null);
            Report(file.Model.GetMethodBodyDiagnostics(cancellationToken: cancellation), callback: null);
            Report(WithSettings(LeftOvers.Of(file, cancellation)), callback: null);
        }

        return trace.Time(Phase.Analyzers, () => analyzers.Run(file, [.. found], trace, cancellation));
    }

    /// <summary>Roslyn has no callback of its own, so it is asked for one span after another.</summary>
    private void StreamOutwardsFromCaret(Action<Diagnostic> callback)
    {
        var order = new ResolveOrder(file);
        foreach (var span in order.Visible())
        {
            Report(Bodies(span), callback);
        }

        Report(file.Model.GetDeclarationDiagnostics(file.Visible, cancellation), callback);
        Report(Declarations(), callback);
        foreach (var span in order.Rest())
        {
            Report(Bodies(span), callback);
        }
    }

    /// <summary>
    /// A span that happens to be the whole file brings the unused usings too, before the declarations have had their
    /// say.
    /// </summary>
    private IEnumerable<Diagnostic> Bodies(TextSpan span) =>
        file
            .Model.GetMethodBodyDiagnostics(span, cancellation)
            .Where(diagnostic => diagnostic.Id is not ("CS8019" or "CS8020"));

    private ImmutableArray<Diagnostic> Declarations()
    {
        if (file.Root.Usings.Any(directive => directive.GlobalKeyword != default))
        {
            // A global using is unused only if no file's declarations need it.
            compilation.GetDeclarationDiagnostics(cancellation);
        }

        return file.Model.GetDeclarationDiagnostics(cancellationToken: cancellation);
    }

    /// <summary>Applies the warning level, severity settings and pragmas.</summary>
    private IEnumerable<Diagnostic> WithSettings(IEnumerable<Diagnostic> diagnostics) =>
        CompilationWithAnalyzers
            .GetEffectiveDiagnostics(
                diagnostics.Where(diagnostic => diagnostic.Location.SourceTree == file.Tree),
                compilation
            )
            .Where(diagnostic => !diagnostic.IsSuppressed);

    private void Report(IEnumerable<Diagnostic> diagnostics, Action<Diagnostic>? callback)
    {
        foreach (var diagnostic in diagnostics)
        {
            // The calls overlap.
            if (
                seen.Add(
                    (diagnostic.Id, diagnostic.Location.SourceSpan, diagnostic.GetMessage(CultureInfo.InvariantCulture))
                )
            )
            {
                found.Add(diagnostic);
                if (!analyzers.MaySuppress(diagnostic))
                {
                    callback?.Invoke(diagnostic);
                }
            }
        }
    }
}
