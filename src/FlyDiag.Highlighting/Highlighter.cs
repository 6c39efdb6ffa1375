using FlyDiag.Highlighting.Compiler;
using FlyDiag.Highlighting.Fixes;
using FlyDiag.Highlighting.Incremental;
using FlyDiag.Highlighting.Projects;
using FlyDiag.Input;
using Microsoft.CodeAnalysis.Classification;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting;

/// <summary>Runs one pipeline's passes, one at a time. Call it on a <see cref="CompilerThread"/> thread.</summary>
public sealed class Highlighter
{
    private readonly Pipeline.Factory createVisitor;
    private readonly EditorWorkspace workspace;
    private readonly Dictionary<string, PassHistory> histories = [];

    private Highlighter(Pipeline.Factory createVisitor, EditorWorkspace workspace) =>
        (this.createVisitor, this.workspace) = (createVisitor, workspace);

    /// <exception cref="InputException">
    /// The pipeline is unknown, or the project or an analyzer cannot be loaded.
    /// </exception>
    public static async Task<Highlighter> CreateAsync(
        string pipeline,
        string? projectPath,
        IReadOnlyList<string> analyzerPaths,
        CancellationToken cancellation
    ) => new(Pipeline.Find(pipeline), await EditorWorkspace.LoadAsync(projectPath, analyzerPaths, cancellation));

    /// <summary>Whether the project compiles this file. Any other file is compiled alone.</summary>
    public bool IsInProject(string path) => workspace.IsInProject(path);

    /// <summary>What other files' passes see of this one; null if it is outside the project, or unreadable.</summary>
    public SourceText? TextInProject(string path)
    {
        try
        {
            return workspace.TextInProject(path);
        }
        catch (InputException)
        {
            // The passes that need the file say why it is refused.
            return null;
        }
    }

    /// <param name="text">
    /// Reparsed incrementally if it was made from the previous version with
    /// <see cref="SourceText.WithChanges(TextChange[])"/>.
    /// </param>
    /// <param name="caret">Where the last edit was made; 0 in a file just opened.</param>
    /// <exception cref="InputException">The text is past a limit.</exception>
    public PassTrace Run(string path, SourceText text, int caret, IHighlightSink sink, CancellationToken cancellation)
    {
        var trace = new PassTrace();
        var file = workspace.ParseAsync(path, text, caret, cancellation).GetAwaiter().GetResult();
        var frontEnd = new FrontEnd(file, workspace.AnalyzersFor(file.Document), trace, cancellation);
        var history = histories.GetValueOrDefault(path) ?? (histories[path] = new PassHistory());
        var visitor = createVisitor(frontEnd, new QuickFixes(file, trace, cancellation), history, trace, cancellation);
        visitor.Visit(file, new HighlightInfoHolder(file, sink, trace));
        cancellation.ThrowIfCancellationRequested();
        using (trace.Enter(Phase.Publishing))
        {
            sink.Flush();
        }

        trace.Stop();
        return trace;
    }

    /// <summary>What each word of a text is, by Roslyn's classifier, in the order of the text.</summary>
    /// <exception cref="InputException">The text is past a limit.</exception>
    public IReadOnlyList<ClassifiedSpan> Classify(string path, SourceText text, CancellationToken cancellation)
    {
        var (document, root) = workspace.Accept(path, text, cancellation);
        return [.. Classifier.GetClassifiedSpansAsync(document, root.FullSpan, cancellation).GetAwaiter().GetResult()];
    }

    /// <summary>Makes a text known to the passes of other files, without a pass of its own.</summary>
    public void Accept(string path, SourceText text)
    {
        try
        {
            workspace.Accept(path, text, CancellationToken.None);
        }
        catch (InputException)
        {
            // Its own pass says why it is refused.
        }
    }

    public void Close(string path)
    {
        histories.Remove(path);
        workspace.Close(path);
    }
}
