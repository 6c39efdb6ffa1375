using FlyDiag.Highlighting.Compiler;
using FlyDiag.Highlighting.Fixes;
using FlyDiag.Highlighting.Incremental;
using FlyDiag.Highlighting.Projects;
using FlyDiag.Input;
using Microsoft.CodeAnalysis.Classification;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting;

/// <summary>
/// Runs the passes of one pipeline, one at a time. Call it on a thread from <see cref="CompilerThread"/>, because the
/// compiler needs a large stack.
/// </summary>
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

    /// <summary>Returns whether the project compiles this file. Any other file is compiled alone.</summary>
    public bool IsInProject(string path) => workspace.IsInProject(path);

    /// <summary>
    /// Returns the text of this file as the passes of other files see it, or null if the file is outside the project or
    /// cannot be read.
    /// </summary>
    public SourceText? TextInProject(string path)
    {
        try
        {
            return workspace.TextInProject(path);
        }
        catch (InputException)
        {
            // The error is reported by the passes that need the file.
            return null;
        }
    }

    /// <summary>Runs one pass over a version of a file, and sends its highlights to the sink.</summary>
    /// <param name="text">
    /// The file's text. It is reparsed incrementally if it was made from the previous version with <see
    /// cref="SourceText.WithChanges(TextChange[])"/>.
    /// </param>
    /// <param name="caret">The offset of the last edit, or 0 in a file that has just been opened.</param>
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

    /// <summary>Returns the classifications that Roslyn finds for a text, in the order of the text.</summary>
    /// <exception cref="InputException">The text is past a limit.</exception>
    public IReadOnlyList<ClassifiedSpan> Classify(string path, SourceText text, CancellationToken cancellation)
    {
        var (document, root) = workspace.Accept(path, text, cancellation);
        return [.. Classifier.GetClassifiedSpansAsync(document, root.FullSpan, cancellation).GetAwaiter().GetResult()];
    }

    /// <summary>Makes a file's text visible to the passes of other files, without running a pass for it.</summary>
    public void Accept(string path, SourceText text)
    {
        try
        {
            workspace.Accept(path, text, CancellationToken.None);
        }
        catch (InputException)
        {
            // The error is reported by the file's own pass.
        }
    }

    public void Close(string path)
    {
        histories.Remove(path);
        workspace.Close(path);
    }
}
