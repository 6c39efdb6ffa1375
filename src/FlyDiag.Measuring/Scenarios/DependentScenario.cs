using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// With two documents open, the marker's definition is removed from one. The error in the other ends it.
/// </summary>
internal sealed class DependentScenario : IScenario
{
    private EditorDocument? defining;

    public string MeaningOfSilence =>
        "it does not report the use of a name that another open file does not, or no longer, define";

    public ScenarioNeeds Needs => new() { ChangesDependency = true };

    public object? InputOf(Case measured) =>
        measured.Document.Dependency is { } other
            ? new
            {
                other.Text,
                other.Line,
                other.Define,
                other.Use,
            }
            : null;

    public MarkedText TextOf(Document document) =>
        MarkedText.WithInsertedLine(document.Text, document.EditLine, DependencyOf(document).Use);

    public Change Begin(Editor editor, string marker)
    {
        var (document, other) = (editor.Case.Document, DependencyOf(editor.Case.Document));
        defining = new EditorDocument(
            editor.Session,
            other.Path,
            document.Language,
            MarkedText.WithInsertedLine(other.Text, other.Line, other.Define)
        );

        // 'expect' is the code of the ordinary edit's diagnostic.
        editor.Expectation = editor.Expectation with { Code = null, OnlyErrors = true };
        return editor.ChangeOf(marker, defining.Open(null), editor.Main.Open(marker)) with
        {
            Opens = true,
            Documents = [defining, editor.Main],
        };
    }

    /// <summary>
    /// The definition comes first, so that no list before the timed change can have the marker's error.
    /// </summary>
    public Task PrepareAsync(Editor editor, string marker, CancellationToken cancellation)
    {
        var change = editor.ChangeOf(null, defining!.Edit(marker), editor.Main.Edit(marker));
        return editor.ApplyAsync(change with { Documents = [defining, editor.Main] }, cancellation);
    }

    public Change ChangeOf(Editor editor, string marker) =>
        editor.ChangeOf(marker, defining!.Edit(null)) with
        {
            Documents = [defining],
        };

    public IEnumerable<object> End(Editor editor) => [editor.Main.Close(), defining!.Close()];

    private static Dependency DependencyOf(Document document) =>
        document.Dependency ?? throw new SubjectFailedException(CaseStatus.Unsupported, "the file has no 'dependency'");
}
