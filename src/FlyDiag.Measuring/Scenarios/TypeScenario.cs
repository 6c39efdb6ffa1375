using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>The marker's name is typed into its line letter by letter. The clock starts at the last key.</summary>
internal sealed class TypeScenario : IScenario
{
    private bool isVersioned;

    public bool TakesRequests => true;

    public object InputOf(Case measured) => measured.Keystroke.TotalMilliseconds;

    public MarkedText TextOf(Document document) => MarkedText.WithInsertedLine(document);

    public async Task PrepareAsync(Editor editor, string marker, CancellationToken cancellation)
    {
        if (editor.Expectation.ByName)
        {
            return;
        }

        var blanked = await editor.ApplyAsync(editor.Editing(null), cancellation);
        isVersioned |= blanked.WasPulled || blanked.WasVersioned;
        if (!isVersioned)
        {
            throw new SubjectFailedException(
                CaseStatus.Unsupported,
                "its lists have no version and do not quote the name, so the last key's cannot be told from an "
                    + "earlier key's"
            );
        }
    }

    public EditorChange ChangeOf(Editor editor, string marker)
    {
        List<object> keys =
        [
            .. Enumerable.Range(1, marker.Length - 1).Select(length => editor.Main.Edit(marker[..length])),
        ];
        return editor.Editing(marker) with { EarlierKeys = keys, Keystroke = editor.Case.Keystroke };
    }
}
