namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// One error is removed while another stays. Both are new in each sample, so a stale list cannot end the sample. The
/// error that stays is below the other, so a partial list that has not yet reached the place cannot end it either.
/// </summary>
internal sealed class FixScenario : IScenario
{
    public MarkedText TextOf(Document document) => MarkedText.WithTwoInsertedLines(document);

    public async Task PrepareAsync(Editor editor, string marker, CancellationToken cancellation)
    {
        await editor.ClearUnnamedErrorsAsync(() => editor.Editing(null), cancellation);
        var text = editor.Main.Text;
        var broken = editor.Editing(new Fill(marker, Marker.TwinOf(marker)));
        var toFix = new ExpectedDiagnostic(
            text.TwinLines.Lines.Where(text.TakesName).Min(),
            broken.Expectation.Code,
            IsOwn: false
        );
        var expectation = broken.Expectation with { Expected = [.. broken.Expectation.Expected, toFix] };
        await editor.ApplyAsync(broken with { Expectation = expectation }, cancellation);
    }

    public EditorChange ChangeOf(Editor editor, string marker)
    {
        var text = editor.Main.Text;
        var change = editor.ChangeOf(marker, editor.Main.Edit(marker, text.TwinLines));
        var staying = new ExpectedDiagnostic(text.MarkerLines.Min(), change.Expectation.Code, IsOwn: false);
        return change with
        {
            Expectation = change.Expectation with
            {
                ClearedLines = text.TwinLines.Lines,
                Expected = [.. change.Expectation.Expected, staying],
            },
        };
    }
}
