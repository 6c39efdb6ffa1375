using FlyDiag.Highlighting.Compiler;
using FlyDiag.Highlighting.Fixes;
using FlyDiag.Highlighting.Pipelines;
using FlyDiag.Input;

namespace FlyDiag.Highlighting;

/// <summary>The built-in pipelines, by name.</summary>
public static class Pipeline
{
    public const string PerElement = "per-element";
    public const string FileScoped = "file-scoped";
    public const string PerElementScan = "per-element-scan";

    public static IReadOnlyList<string> Names { get; } = [PerElement, FileScoped, PerElementScan];

    internal delegate IHighlightVisitor Factory(
        FrontEnd frontEnd,
        QuickFixes fixes,
        PassTrace trace,
        CancellationToken cancellation
    );

    internal static Factory Find(string name) =>
        name switch
        {
            PerElement => (frontEnd, fixes, trace, cancellation) =>
                new GeneralHighlightingPass(
                    new PerElementAnnotator(new PerFileAnalysisCache(frontEnd, trace), fixes, trace),
                    trace,
                    cancellation
                ),
            FileScoped => (frontEnd, fixes, trace, _) => new FileScopedVisitor(frontEnd, fixes, trace),
            PerElementScan => (frontEnd, fixes, trace, cancellation) =>
                new GeneralHighlightingPass(
                    new ScanningAnnotator(new PerFileAnalysisCache(frontEnd, trace), fixes, trace),
                    trace,
                    cancellation
                ),
            _ => throw new InputException($"unknown pipeline '{name}'; choose from {string.Join(", ", Names)}"),
        };
}
