using System.Collections.Immutable;
using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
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

    /// <summary>The compiler has reported a warning whose fate a suppressor decides.</summary>
    public bool HasSuppressible => found.Exists(analyzers.MaySuppress);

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
            var bodies = file.Model.GetMethodBodyDiagnostics(cancellationToken: cancellation);
            Report(WithoutUnusedUsings(bodies), callback);
            Report(bodies, callback: null);
            Report(WithSettings(LeftOvers.Of(file, cancellation), file.Tree, compilation), callback: null);
        }

        return Analyze();
    }

    /// <summary>Binds one member, before anything else. Then either resolve the rest, or only analyze.</summary>
    /// <param name="callback">As for <see cref="Resolve"/>.</param>
    public MemberBinding ResolveMember(MemberDeclarationSyntax member, Action<Diagnostic> callback)
    {
        using var phase = trace.Enter(Phase.Analysis);
        var binding = new MemberBinding(compilation, member, cancellation);
        Report(binding.Diagnostics, callback);
        return binding;
    }

    /// <summary>
    /// What the compiler has reported so far and no suppressor withdraws, then the analyzers' for the whole file.
    /// </summary>
    public ImmutableArray<Diagnostic> Analyze() =>
        trace.Time(Phase.Analyzers, () => analyzers.Run(file, [.. found], trace, cancellation));

    /// <summary>Applies the warning level, severity settings and pragmas to those that lie in the tree.</summary>
    public static IEnumerable<Diagnostic> WithSettings(
        IEnumerable<Diagnostic> diagnostics,
        SyntaxTree tree,
        Compilation compilation
    ) =>
        CompilationWithAnalyzers
            .GetEffectiveDiagnostics(
                diagnostics.Where(diagnostic => diagnostic.Location.SourceTree == tree),
                compilation
            )
            .Where(diagnostic => !diagnostic.IsSuppressed);

    /// <summary>Roslyn has no callback of its own, so it is asked for one span after another.</summary>
    private void StreamOutwardsFromCaret(Action<Diagnostic> callback)
    {
        var initializers = ForeignInitializers.Of(file, cancellation);
        if (!initializers.AllowOneStep)
        {
            trace.Note(
                "streaming was off: each step would bind another part's initializers, as at",
                initializers.Longest!
            );
            return;
        }

        var order = new ResolveOrder(file, initializers.AllowSteps);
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
        WithoutUnusedUsings(file.Model.GetMethodBodyDiagnostics(span, cancellation));

    private static IEnumerable<Diagnostic> WithoutUnusedUsings(IEnumerable<Diagnostic> diagnostics) =>
        diagnostics.Where(diagnostic => diagnostic.Id is not ("CS8019" or "CS8020"));

    private ImmutableArray<Diagnostic> Declarations()
    {
        if (file.Root.Usings.Any(directive => directive.GlobalKeyword != default))
        {
            // A global using is unused only if no file's declarations need it.
            compilation.GetDeclarationDiagnostics(cancellation);
        }

        return file.Model.GetDeclarationDiagnostics(cancellationToken: cancellation);
    }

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
