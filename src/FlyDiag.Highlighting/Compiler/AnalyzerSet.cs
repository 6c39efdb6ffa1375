using System.Collections.Concurrent;
using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// A project's analyzers. They run once for the whole file, after the compiler, because running them span by span would
/// repeat their work and their diagnostics.
/// </summary>
internal sealed class AnalyzerSet(
    ImmutableArray<DiagnosticAnalyzer> analyzers,
    params IReadOnlyList<string> loadFailures
)
{
    private readonly HashSet<string> suppressibleIds =
    [
        .. analyzers.OfType<DiagnosticSuppressor>().SelectMany(SuppressedIds),
    ];

    /// <summary>Returns whether a suppressor among the analyzers may still withdraw this compiler diagnostic.</summary>
    public bool MaySuppress(Diagnostic diagnostic) =>
        diagnostic.DefaultSeverity != DiagnosticSeverity.Error && suppressibleIds.Contains(diagnostic.Id);

    /// <summary>
    /// Runs the analyzers. Returns the compiler's diagnostics that no suppressor withdraws, followed by the analyzers'
    /// diagnostics and a warning for each analyzer that threw or assembly that failed to load.
    /// </summary>
    public ImmutableArray<Diagnostic> Run(
        HighlightedFile file,
        ImmutableArray<Diagnostic> compilerDiagnostics,
        PassTrace trace,
        CancellationToken cancellation
    ) =>
        [
            .. analyzers.IsEmpty
                ? compilerDiagnostics
                : RunAsync(file, compilerDiagnostics, trace, cancellation).GetAwaiter().GetResult(),
            .. loadFailures.Select(failure => FailureWarning(failure, file.Tree)),
        ];

    private async Task<ImmutableArray<Diagnostic>> RunAsync(
        HighlightedFile file,
        ImmutableArray<Diagnostic> compilerDiagnostics,
        PassTrace trace,
        CancellationToken cancellation
    )
    {
        var failures = new ConcurrentDictionary<DiagnosticAnalyzer, Exception>();
        var options = new CompilationWithAnalyzersOptions(
            file.Document.Project.AnalyzerOptions,
            (exception, analyzer, _) => failures.TryAdd(analyzer, exception),
            concurrentAnalysis: false,
            logAnalyzerExecutionTime: true
        );
        var replay = new CompilerReplay([.. compilerDiagnostics.Where(MaySuppress)]);
        var driver = file.Model.Compilation.WithAnalyzers(
            replay.SupportedDiagnostics.IsEmpty ? analyzers : analyzers.Add(replay),
            options
        );
        var syntax = await driver.GetAnalysisResultAsync(file.Tree, cancellation);
        var semantic = await driver.GetAnalysisResultAsync(file.Model, filterSpan: null, cancellation);

        // The driver's times are running totals, so the semantic result includes the time of the syntax analysis.
        foreach (
            var (analyzer, telemetry) in semantic.AnalyzerTelemetryInfo.Where(entry =>
                entry.Key != replay && entry.Value.ExecutionTime > TimeSpan.Zero
            )
        )
        {
            trace.Analyzers[NameOf(analyzer)] = telemetry.ExecutionTime;
        }

        var reported = analyzers.SelectMany(analyzer =>
            syntax.GetAllDiagnostics(analyzer).Concat(semantic.GetAllDiagnostics(analyzer))
        );
        var unsuppressed = replay.SupportedDiagnostics.IsEmpty
            ? []
            : semantic.GetAllDiagnostics(replay).Select(diagnostic => (diagnostic.Id, diagnostic.Location)).ToHashSet();
        return
        [
            .. compilerDiagnostics.Where(diagnostic =>
                !MaySuppress(diagnostic)
                || failures.ContainsKey(replay)
                || unsuppressed.Contains((diagnostic.Id, diagnostic.Location))
            ),
            .. reported.Where(diagnostic => diagnostic.Location.SourceTree == file.Tree).Distinct(),
            .. failures
                .OrderBy(failure => NameOf(failure.Key), StringComparer.Ordinal)
                .Select(failure =>
                    FailureWarning(
                        $"Analyzer '{NameOf(failure.Key)}' threw {failure.Value.GetType().Name}: "
                            + $"{failure.Value.Message}",
                        file.Tree
                    )
                ),
        ];
    }

    /// <summary>
    /// Creates a warning at the top of the file, with the ID that the compiler uses when an analyzer fails.
    /// </summary>
    private static Diagnostic FailureWarning(string message, SyntaxTree tree) =>
        Diagnostic.Create(
            "AD0001",
            "Compiler",
            message,
            DiagnosticSeverity.Warning,
            DiagnosticSeverity.Warning,
            isEnabledByDefault: true,
            warningLevel: 1,
            location: Location.Create(tree, default)
        );

    private static string NameOf(DiagnosticAnalyzer analyzer) => analyzer.GetType().ToString();

    private static IEnumerable<string> SuppressedIds(DiagnosticSuppressor suppressor)
    {
        try
        {
            return [.. suppressor.SupportedSuppressions.Select(suppression => suppression.SuppressedDiagnosticId)];
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // The analyzer driver hits the same exception later, and the suppressor is then reported by name.
            return [];
        }
    }
}
