using System.Collections.Immutable;
using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// The interface to Roslyn that all pipelines share. An instance resolves one version of one file, once.
/// </summary>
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

    /// <summary>Whether the compiler has reported a warning that a suppressor may withdraw.</summary>
    public bool HasSuppressibleWarning => found.Exists(analyzers.MaySuppress);

    /// <summary>Returns all of the file's diagnostics: first the compiler's, then the analyzers'.</summary>
    /// <param name="callback">Receives most diagnostics as soon as they are found. It must not resolve code.</param>
    public ImmutableArray<Diagnostic> Resolve(Action<Diagnostic>? callback)
    {
        using (trace.Enter(Phase.Analysis))
        {
            Report(file.Model.GetSyntaxDiagnostics(cancellationToken: cancellation), callback);
            if (callback is not null)
            {
                StreamOutwardsFromCaret(callback);
            }

            Report(DeclarationDiagnostics(), callback: null);
            Report(InThisFile(CrossFileDiagnostics()), callback);

            // Roslyn caches each method's diagnostics, so after streaming this call binds no body again. It adds the
            // diagnostics for unused usings.
            var bodies = file.Model.GetMethodBodyDiagnostics(cancellationToken: cancellation);
            Report(WithoutUnusedUsings(bodies), callback);
            Report(bodies, callback: null);
            Report(InThisFile(WholeCompilationDiagnostics.Of(file, cancellation)), callback: null);
        }

        return Analyze();
    }

    /// <summary>
    /// Binds one member. Call this method before anything else is bound, and follow it with either <c>Resolve</c> or
    /// <c>Analyze</c>.
    /// </summary>
    /// <param name="callback">Receives diagnostics as the callback of <see cref="Resolve"/> does.</param>
    public MemberBinding ResolveMember(MemberDeclarationSyntax member, Action<Diagnostic> callback)
    {
        using var phase = trace.Enter(Phase.Analysis);
        var binding = new MemberBinding(compilation, member, cancellation);
        Report(binding.Diagnostics, callback);
        return binding;
    }

    /// <summary>
    /// Runs the analyzers on the whole file. Returns the compiler's diagnostics so far that no suppressor withdraws,
    /// followed by the analyzers' diagnostics.
    /// </summary>
    public ImmutableArray<Diagnostic> Analyze() =>
        trace.Time(Phase.Analyzers, () => analyzers.Run(file, [.. found], trace, cancellation));

    /// <summary>
    /// Returns the diagnostics that lie in the tree, with the warning level, severity settings and pragmas applied.
    /// </summary>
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

    /// <summary>
    /// Reports diagnostics as they are found, starting at the caret. Roslyn has no diagnostic callback, so this method
    /// asks it for one span after another.
    /// </summary>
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
        Report(InThisFile(RoslynInternals.BindBodies(compilation, definition, cancellation)), callback);
        var order = new ResolveOrder(file, initializers.AllowManySteps);
        foreach (var span in order.Visible())
        {
            Report(BodyDiagnostics(span), callback);
        }

        Report(file.Model.GetDeclarationDiagnostics(file.Visible, cancellation), callback);
        Report(DeclarationDiagnostics(), callback);
        foreach (var span in order.Rest())
        {
            Report(BodyDiagnostics(span), callback);
        }
    }

    /// <summary>
    /// Returns the diagnostics of the bodies in a span. If the span happens to be the whole file, Roslyn also reports
    /// unused usings. Those are dropped, because declarations that are not yet bound may need the usings.
    /// </summary>
    private IEnumerable<Diagnostic> BodyDiagnostics(TextSpan span) =>
        WithoutUnusedUsings(file.Model.GetMethodBodyDiagnostics(span, cancellation));

    private IEnumerable<Diagnostic> InThisFile(IEnumerable<Diagnostic> diagnostics) =>
        WithSettings(diagnostics, file.Tree, compilation);

    private static IEnumerable<Diagnostic> WithoutUnusedUsings(IEnumerable<Diagnostic> diagnostics) =>
        diagnostics.Where(diagnostic => diagnostic.Id is not ("CS8019" or "CS8020"));

    private ImmutableArray<Diagnostic> DeclarationDiagnostics() =>
        file.Model.GetDeclarationDiagnostics(cancellationToken: cancellation);

    /// <summary>
    /// Returns the diagnostics that Roslyn finds only by looking at other files. A global using is unused only if no
    /// file needs it. The body, attributes and doc comment of a partial member are checked with its definition, which
    /// may be in another file.
    /// </summary>
    private List<Diagnostic> CrossFileDiagnostics()
    {
        var hasGlobalUsings = file.Root.Usings.Any(directive => directive.GlobalKeyword != default);
        var members =
            compilation.SyntaxTrees.Length > 1
                ? file.Root.DescendantNodes(WholeCompilationDiagnostics.HoldsMembers)
                : [];
        var definitions = PartialMembers
            .DefinitionsOf(members, compilation, cancellation)
            .Where(definition => definition.SourceTree != file.Tree)
            .ToList();
        if (!hasGlobalUsings && definitions.Count == 0)
        {
            return [];
        }

        return
        [
            .. RoslynInternals.BindBodies(compilation, definitions, cancellation),
            .. compilation.GetDeclarationDiagnostics(cancellation),
            .. RoslynInternals.DocCommentProblems(compilation, cancellation),
        ];
    }

    private void Report(IEnumerable<Diagnostic> diagnostics, Action<Diagnostic>? callback)
    {
        // Roslyn also returns diagnostics of other files if they mention a place in this file, such as a field that a
        // constructor leaves unset.
        foreach (var diagnostic in diagnostics.Where(diagnostic => diagnostic.Location.SourceTree == file.Tree))
        {
            // The calls to Roslyn overlap, so the same diagnostic may arrive more than once.
            var message = diagnostic.GetMessage(CultureInfo.InvariantCulture);
            if (seen.Add((diagnostic.Id, diagnostic.Location.SourceSpan, message)))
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
