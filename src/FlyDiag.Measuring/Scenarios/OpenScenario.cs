namespace FlyDiag.Measuring.Scenarios;

/// <summary>A warm server, with the document closed, is given a text that it has not seen.</summary>
internal sealed class OpenScenario : IScenario
{
    public MarkedText TextOf(Document document) =>
        document.Planted is null ? MarkedText.WithInsertedLine(document) : MarkedText.WithRenamedPlants(document);

    public async Task PrepareAsync(Editor editor, string marker, CancellationToken cancellation)
    {
        await editor.ClearUnnamedErrorsAsync(cancellation);
        await editor.CloseAsync(cancellation);
    }

    public Change ChangeOf(Editor editor, string marker) => editor.Opening(marker);
}
