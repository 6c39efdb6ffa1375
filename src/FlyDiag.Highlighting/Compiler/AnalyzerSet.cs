using System.Collections.Concurrent;
using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// A project's analyzers. They run once, after the compiler: span by span they repeat their work and their diagnostics.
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

    /// <summary>Whether a suppressor among the analyzers may yet withdraw this diagnostic of the compiler's.</summary>
    public bool MaySuppress(Diagnostic diagnostic) =>
        diagnostic.DefaultSeverity != DiagnosticSeverity.Error && suppressibleIds.Contains(diagnostic.Id);

    /// <summary>The compiler's diagnostics that no suppressor withdraws, then the analyzers' own.</summary>
    public ImmutableArray<Diagnostic> Run(
        HighlightedFile file,
        ImmutableArray<Diagnostic> compilers,
        PassTrace trace,
        CancellationToken cancellation
    ) =>
        [
            .. analyzers.IsEmpty ? compilers : RunAsync(file, compilers, trace, cancellation).GetAwaiter().GetResult(),
            .. loadFailures.Select(failure => Failure(failure, file.Tree)),
        ];

    private async Task<ImmutableArray<Diagnostic>> RunAsync(
        HighlightedFile file,
        ImmutableArray<Diagnostic> compilers,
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
        var replay = new CompilerReplay([.. compilers.Where(MaySuppress)]);
        var driver = file.Model.Compilation.WithAnalyzers(
            replay.SupportedDiagnostics.IsEmpty ? analyzers : analyzers.Add(replay),
            options
        );
        var syntax = await driver.GetAnalysisResultAsync(file.Tree, cancellation);
        var semantic = await driver.GetAnalysisResultAsync(file.Model, filterSpan: null, cancellation);

        // The driver's times are running totals, so the second result holds both.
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
        var survivors = replay.SupportedDiagnostics.IsEmpty
            ? []
            : semantic.GetAllDiagnostics(replay).Select(diagnostic => (diagnostic.Id, diagnostic.Location)).ToHashSet();
        return
        [
            .. compilers.Where(diagnostic =>
                !MaySuppress(diagnostic)
                || failures.ContainsKey(replay)
                || survivors.Contains((diagnostic.Id, diagnostic.Location))
            ),
            .. reported.Where(diagnostic => diagnostic.Location.SourceTree == file.Tree).Distinct(),
            .. failures
                .OrderBy(failure => NameOf(failure.Key), StringComparer.Ordinal)
                .Select(failure =>
                    Failure(
                        $"Analyzer '{NameOf(failure.Key)}' threw {failure.Value.GetType().Name}: "
                            + $"{failure.Value.Message}",
                        file.Tree
                    )
                ),
        ];
    }

    /// <summary>Under the compiler's own number for it, at the top of the file.</summary>
    private static Diagnostic Failure(string message, SyntaxTree tree) =>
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
            // The driver meets the same exception, and then the suppressor is named.
            return [];
        }
    }
}
