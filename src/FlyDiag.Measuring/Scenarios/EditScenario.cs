namespace FlyDiag.Measuring.Scenarios;

/// <summary>In an open, settled document, a line with a new error replaces the last sample's.</summary>
internal sealed class EditScenario : IScenario
{
    public bool TakesRequests => true;

    public MarkedText TextOf(Document document) => MarkedText.WithInsertedLine(document);

    public EditorChange ChangeOf(Editor editor, string marker) => editor.Editing(marker);
}
