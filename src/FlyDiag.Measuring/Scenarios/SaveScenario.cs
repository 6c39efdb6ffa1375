namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// An edit is written to disk, and the server is notified. This happens only in a workspace that belongs to the
/// harness.
/// </summary>
internal sealed class SaveScenario : IScenario
{
    private string originalText = "";

    public ScenarioNeeds Needs => new() { SavesFiles = true };

    public MarkedText TextOf(Document document) => MarkedText.WithInsertedLine(document);

    public string? ObstacleIn(Editor editor)
    {
        if (!editor.Session.Subject.OwnsWorkspace)
        {
            return "its workspace is not a copy";
        }

        var noticesSaves = editor.Session.Client.Traits.WantsSave || editor.Main.IsWatched;
        return noticesSaves ? null : "it does not ask to be told of saving";
    }

    public EditorChange Begin(Editor editor, string marker)
    {
        originalText = File.Exists(editor.Main.Path) ? File.ReadAllText(editor.Main.Path) : "";
        return WithSave(editor, editor.Opening(marker), marker);
    }

    public Task PrepareAsync(Editor editor, string marker, CancellationToken cancellation) =>
        editor.ClearUnnamedErrorsAsync(() => EditAndSave(editor, null), cancellation);

    public EditorChange ChangeOf(Editor editor, string marker) => EditAndSave(editor, marker);

    /// <summary>
    /// Closes the document and restores the file, so that the next case does not find this case's error on disk.
    /// </summary>
    public IEnumerable<object> End(Editor editor) => [editor.Main.Close(), .. editor.Main.Write(originalText)];

    private static EditorChange EditAndSave(Editor editor, string? marker) =>
        WithSave(
            editor,
            editor.Session.Client.Traits.WantsChanges ? editor.Editing(marker) : editor.ChangeOf(marker),
            marker
        );

    /// <summary>
    /// Adds a save to a change. Pushed diagnostics are included, because a check that runs on saving often pushes its
    /// results even if the server is otherwise pulled.
    /// </summary>
    private static EditorChange WithSave(Editor editor, EditorChange change, string? marker) =>
        change with
        {
            Messages = [.. change.Messages, .. editor.Main.Save(marker)],
            AddsPushes = true,
        };
}
