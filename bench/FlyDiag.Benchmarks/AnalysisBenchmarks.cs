using BenchmarkDotNet.Attributes;
using FlyDiag.Highlighting;
using FlyDiag.Highlighting.Compiler;
using FlyDiag.Highlighting.Projects;

namespace FlyDiag.Benchmarks;

/// <summary>
/// What streaming costs: file-scoped's analysis, span by span and with its left-overs, against one plain call to
/// Roslyn.
/// </summary>
public class AnalysisBenchmarks
{
    private EditorWorkspace workspace = null!;
    private Typist typist = null!;

    [Params("plain", "one-class")]
    public string Shape { get; set; } = "";

    [Params(10_000)]
    public int Lines { get; set; }

    [GlobalSetup]
    public void Open()
    {
        workspace = EditorWorkspace
            .LoadAsync(projectPath: null, analyzerPaths: [], CancellationToken.None)
            .GetAwaiter()
            .GetResult();
        typist = new Typist(Shape, Lines);
        Parse(typist.Open()).Model.GetDiagnostics();
    }

    [Benchmark(Baseline = true)]
    public int WholeFileCall() => Parse(typist.Edit()).Model.GetDiagnostics().Length;

    [Benchmark]
    public int Streamed() =>
        new FrontEnd(Parse(typist.Edit()), new AnalyzerSet([]), new PassTrace(), CancellationToken.None)
            .Resolve(callback: _ => { })
            .Length;

    private HighlightedFile Parse(Keystroke keystroke) =>
        workspace
            .ParseAsync(Typist.Path, keystroke.Text, keystroke.Caret, CancellationToken.None)
            .GetAwaiter()
            .GetResult();
}
