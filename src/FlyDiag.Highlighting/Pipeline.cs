using FlyDiag.Highlighting.Compiler;
using FlyDiag.Highlighting.Fixes;
using FlyDiag.Highlighting.Incremental;
using FlyDiag.Highlighting.Pipelines;
using FlyDiag.Input;

namespace FlyDiag.Highlighting;

/// <summary>The built-in pipelines, by name.</summary>
public static class Pipeline
{
    public const string PerElement = "per-element";
    public const string FileScoped = "file-scoped";
    public const string PerElementScan = "per-element-scan";

    public const string Incremental = "incremental";

    public static IReadOnlyList<string> Names { get; } = [PerElement, FileScoped, PerElementScan, Incremental];

    /// <summary>Creates a pipeline's visitor for one pass.</summary>
    /// <param name="history">
    /// The results of earlier passes. Only <c>incremental</c> may read them: the other pipelines are the experiment,
    /// which requires that they carry nothing from one version to the next.
    /// </param>
    internal delegate IHighlightVisitor Factory(
        FrontEnd frontEnd,
        QuickFixes fixes,
        PassHistory history,
        PassTrace trace,
        CancellationToken cancellation
    );

    internal static Factory Find(string name) =>
        name switch
        {
            PerElement => (frontEnd, fixes, _, trace, cancellation) =>
                new GeneralHighlightingPass(
                    new PerElementAnnotator(new PerFileAnalysisCache(frontEnd, trace), fixes, trace),
                    trace,
                    cancellation
                ),
            FileScoped => (frontEnd, fixes, _, trace, _) => new FileScopedVisitor(frontEnd, fixes, trace),
            PerElementScan => (frontEnd, fixes, _, trace, cancellation) =>
                new GeneralHighlightingPass(
                    new ScanningAnnotator(new PerFileAnalysisCache(frontEnd, trace), fixes, trace),
                    trace,
                    cancellation
                ),
            Incremental => (frontEnd, fixes, history, trace, cancellation) =>
                new IncrementalVisitor(frontEnd, fixes, history, trace, cancellation),
            _ => throw new InputException($"unknown pipeline '{name}'; choose from {string.Join(", ", Names)}"),
        };
}
