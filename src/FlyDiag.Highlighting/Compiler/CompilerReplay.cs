using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// An analyzer that reports the compiler's warnings again, because suppressors see only what analyzers report.
/// </summary>
#pragma warning disable RS1001 // This analyzer is passed to the driver directly, and must not be discovered.
internal sealed class CompilerReplay(ImmutableArray<Diagnostic> warnings) : DiagnosticAnalyzer
#pragma warning restore RS1001
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
    [.. warnings.Select(warning => warning.Descriptor).Distinct()];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(
            GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics
        );
        context.RegisterSemanticModelAction(file =>
        {
            foreach (
                var warning in warnings.Where(warning => warning.Location.SourceTree == file.SemanticModel.SyntaxTree)
            )
            {
                file.ReportDiagnostic(warning);
            }
        });
    }
}
