using BenchmarkDotNet.Attributes;
using FlyDiag.Highlighting;

namespace FlyDiag.Benchmarks;

/// <summary>The harness's two metrics, without the protocol and the second process.</summary>
public class PipelineBenchmarks
{
    private Highlighter highlighter = null!;
    private Typist typist = null!;

    [Params(Highlighting.Pipeline.PerElement, Highlighting.Pipeline.FileScoped, Highlighting.Pipeline.Incremental)]
    public string Pipeline { get; set; } = "";

    [Params("plain", "late-error")]
    public string Shape { get; set; } = "";

    [Params(100, 1_000, 10_000)]
    public int Lines { get; set; }

    [Params("open", "edit")]
    public string Scenario { get; set; } = "";

    [GlobalSetup]
    public void OpenAndSettle()
    {
        highlighter = Highlighter
            .CreateAsync(Pipeline, projectPath: null, analyzerPaths: [], CancellationToken.None)
            .GetAwaiter()
            .GetResult();
        typist = new Typist(Shape, Lines);
        Highlight(typist.Open(), stopAtFirst: false);
    }

    [Benchmark]
    public void First() => Highlight(Next(), stopAtFirst: true);

    [Benchmark]
    public void Total() => Highlight(Next(), stopAtFirst: false);

    private Keystroke Next()
    {
        if (Scenario == "edit")
        {
            return typist.Edit();
        }

        highlighter.Close(Typist.Path);
        return typist.Open();
    }

    private void Highlight(Keystroke keystroke, bool stopAtFirst)
    {
        var watcher = new Watcher(keystroke.UndefinedName, stopAtFirst);
        try
        {
            highlighter.Run(Typist.Path, keystroke.Text, keystroke.Caret, watcher, CancellationToken.None);
        }
        catch (OperationCanceledException) when (stopAtFirst)
        {
            // The watcher has seen what it was waiting for.
        }

        if (!watcher.HasSeenIt)
        {
            throw new InvalidOperationException(
                $"{Pipeline} never reported {keystroke.UndefinedName}, so there is no time to report"
            );
        }
    }

    private sealed class Watcher(string undefinedName, bool stopAtFirst) : IHighlightSink
    {
        public bool HasSeenIt { get; private set; }

        public void Show(HighlightInfo highlight, bool isVisible)
        {
            HasSeenIt |= highlight.Message.Contains(undefinedName, StringComparison.Ordinal);
            if (HasSeenIt && stopAtFirst)
            {
                throw new OperationCanceledException();
            }
        }

        public void Flush() { }
    }
}
