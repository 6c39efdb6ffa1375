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

            Report(Declarations(), callback: null);
            Report(Own(ReachedThroughOtherFiles()), callback);

            // Roslyn keeps each method's diagnostics, so after streaming this binds no body again. It adds the unused
            // usings.
            var bodies = file.Model.GetMethodBodyDiagnostics(cancellationToken: cancellation);
            Report(WithoutUnusedUsings(bodies), callback);
            Report(bodies, callback: null);
            Report(Own(LeftOvers.Of(file, cancellation)), callback: null);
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

        var definition = PartialMembers.DefinitionsOf([file.MemberAt(file.Caret)], compilation, cancellation);
        Report(Own(RoslynInternals.BindBodies(compilation, definition, cancellation)), callback);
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

    private IEnumerable<Diagnostic> Own(IEnumerable<Diagnostic> diagnostics) =>
        WithSettings(diagnostics, file.Tree, compilation);

    private static IEnumerable<Diagnostic> WithoutUnusedUsings(IEnumerable<Diagnostic> diagnostics) =>
        diagnostics.Where(diagnostic => diagnostic.Id is not ("CS8019" or "CS8020"));

    private ImmutableArray<Diagnostic> Declarations() =>
        file.Model.GetDeclarationDiagnostics(cancellationToken: cancellation);

    /// <summary>
    /// A global using is unused only if no file needs it, and a partial member's body, attributes and doc comment are
    /// checked with its definition.
    /// </summary>
    private List<Diagnostic> ReachedThroughOtherFiles()
    {
        var hasGlobalUsings = file.Root.Usings.Any(directive => directive.GlobalKeyword != default);
        var members = compilation.SyntaxTrees.Length > 1 ? file.Root.DescendantNodes(LeftOvers.HoldsMembers) : [];
        var definitions = PartialMembers
            .DefinitionsOf(members, compilation, cancellation)
            .Where(definition => definition.SourceTree != file.Tree)
            .ToList();
        return hasGlobalUsings || definitions.Count > 0
            ?
            [
                .. RoslynInternals.BindBodies(compilation, definitions, cancellation),
                .. compilation.GetDeclarationDiagnostics(cancellation),
                .. RoslynInternals.DocCommentProblems(compilation, cancellation),
            ]
            : [];
    }

    private void Report(IEnumerable<Diagnostic> diagnostics, Action<Diagnostic>? callback)
    {
        // Roslyn also gives those of other files that name a place in this one, such as a constructor's unset field.
        foreach (var diagnostic in diagnostics.Where(diagnostic => diagnostic.Location.SourceTree == file.Tree))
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
