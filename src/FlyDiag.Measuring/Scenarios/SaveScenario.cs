namespace FlyDiag.Measuring.Scenarios;

/// <summary>An edit is written to disk and the server is told, in a workspace that is the harness's own.</summary>
internal sealed class SaveScenario : IScenario
{
    private string onDisk = "";

    public ScenarioNeeds Needs => new() { SavesFiles = true };

    public MarkedText TextOf(Document document) => MarkedText.WithInsertedLine(document);

    public string? ObstacleIn(Editor editor) =>
        !editor.Session.Subject.OwnsWorkspace ? "its workspace is not a copy"
        : !editor.Session.Client.Traits.WantsSave && !editor.Main.IsWatched ? "it does not ask to be told of saving"
        : null;

    public Change Begin(Editor editor, string marker)
    {
        onDisk = File.Exists(editor.Main.Path) ? File.ReadAllText(editor.Main.Path) : "";
        return Saved(editor, editor.Opening(marker), marker);
    }

    public Task PrepareAsync(Editor editor, string marker, CancellationToken cancellation) =>
        editor.ClearUnnamedErrorsAsync(() => Saving(editor, null), cancellation);

    public Change ChangeOf(Editor editor, string marker) => Saving(editor, marker);

    /// <summary>The next case must not find this one's error on disk.</summary>
    public IEnumerable<object> End(Editor editor) => [editor.Main.Close(), .. editor.Main.Write(onDisk)];

    private static Change Saving(Editor editor, string? marker) =>
        Saved(
            editor,
            editor.Session.Client.Traits.WantsChanges ? editor.Editing(marker) : editor.ChangeOf(marker),
            marker
        );

    /// <summary>A check that runs on saving often reports by pushing, beside what is pulled.</summary>
    private static Change Saved(Editor editor, Change change, string? marker) =>
        change with
        {
            Messages = [.. change.Messages, .. editor.Main.Save(marker)],
            AddsPushes = true,
        };
}
