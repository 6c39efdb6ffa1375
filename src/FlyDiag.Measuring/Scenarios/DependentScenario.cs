using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// With two documents open, the marker's definition is removed from one. The sample ends with the error in the other
/// document, which uses the marker.
/// </summary>
internal sealed class DependentScenario : IScenario
{
    private EditorDocument? defining;

    public string MeaningOfSilence => "it does not report the use of a name that is missing from another open file";

    public ScenarioNeeds Needs => new() { ChangesDependency = true };

    public object? InputOf(Case measured) =>
        measured.Document.Dependency is { } dependency
            ? new
            {
                dependency.Text,
                dependency.Line,
                dependency.Define,
                dependency.Use,
            }
            : null;

    public MarkedText TextOf(Document document) =>
        MarkedText.WithInsertedLine(document.Text, document.EditLine, DependencyOf(document).Use);

    public EditorChange Begin(Editor editor, string marker)
    {
        var (document, dependency) = (editor.Case.Document, DependencyOf(editor.Case.Document));
        defining = new EditorDocument(
            editor.Session,
            dependency.Path,
            document.Language,
            MarkedText.WithInsertedLine(dependency.Text, dependency.Line, dependency.Define)
        );

        // The configured 'expect' is the code of the ordinary edit's diagnostic, so it does not apply here.
        editor.Expectation = editor.Expectation with { Code = null, OnlyErrors = true };
        return editor.ChangeOf(marker, defining.Open(null), editor.Main.Open(marker)) with
        {
            Opens = true,
            Documents = [defining, editor.Main],
        };
    }

    /// <summary>
    /// Defines the new marker and then uses it. In that order, no list before the timed change can contain the marker's
    /// error.
    /// </summary>
    public Task PrepareAsync(Editor editor, string marker, CancellationToken cancellation)
    {
        var change = editor.ChangeOf(null, defining!.Edit(marker), editor.Main.Edit(marker));
        return editor.ApplyAsync(change with { Documents = [defining, editor.Main] }, cancellation);
    }

    public EditorChange ChangeOf(Editor editor, string marker) =>
        editor.ChangeOf(marker, defining!.Edit(null)) with
        {
            Documents = [defining],
        };

    public IEnumerable<object> End(Editor editor) => [editor.Main.Close(), defining!.Close()];

    private static Dependency DependencyOf(Document document) =>
        document.Dependency ?? throw new SubjectFailedException(CaseStatus.Unsupported, "the file has no 'dependency'");
}
