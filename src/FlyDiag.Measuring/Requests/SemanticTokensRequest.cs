using System.Text.Json;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Requests;

/// <summary>
/// Requests the semantic tokens of the whole document, as a delta if the server offers that, and checks that they fit
/// the current text.
/// </summary>
internal sealed class SemanticTokensRequest : IRequest
{
    private const string Method = "textDocument/semanticTokens/full";
    private const int NumbersInToken = 5;

    /// <summary>The token types that LSP predefines.</summary>
    private static readonly string[] Types = (
        "namespace type class enum interface struct typeParameter parameter variable property enumMember event "
        + "function method macro keyword modifier comment string number regexp operator decorator"
    ).Split(' ');

    private static readonly string[] Modifiers = (
        "declaration definition readonly static deprecated abstract async modification documentation "
        + "defaultLibrary"
    ).Split(' ');

    private List<int> data = [];
    private string? resultId;

    /// <summary>
    /// For the last reply that fitted its text: the text's number of lines, the line of the last token, and the
    /// marker's line.
    /// </summary>
    private (int Lines, int LastLine, int NameLine)? lastGoodReply;

    public string Name => "semantic_tokens";

    public bool HadContent { get; private set; }

    public bool CanBeRefreshed => true;

    public bool HasChanged { get; private set; }

    public (string Name, object Value) Capability =>
        (
            "semanticTokens",
            new
            {
                requests = new { full = new { delta = true } },
                tokenTypes = Types,
                tokenModifiers = Modifiers,
                formats = (string[])["relative"],
            }
        );

    public bool IsOfferedIn(JsonElement capabilities) => capabilities.At("semanticTokensProvider", "full").IsPresent();

    public (string Method, object Parameters) Ask(AskedText text, JsonElement capabilities)
    {
        var textDocument = new { uri = text.Uri };
        return resultId is not null && capabilities.At("semanticTokensProvider", "full", "delta").IsPresent()
            ? ($"{Method}/delta", new { textDocument, previousResultId = resultId })
            : (Method, new { textDocument });
    }

    public string? Take(JsonElement result, AskedText text)
    {
        resultId = result.At("resultId").Text();
        var before = data.ToList();
        var fault = TryRead(result) ? FaultIn(text) : "sent a delta that does not fit its last tokens";
        HadContent |= data.Count > 0;
        HasChanged = !data.SequenceEqual(before);
        resultId = fault is null ? resultId : null;
        return fault;
    }

    public void Forget() => (resultId, lastGoodReply) = (null, null);

    private static List<int> NumbersOf(JsonElement array) => [.. array.Items().Select(item => item.Integer() ?? 0)];

    /// <summary>Updates the tokens from a full reply or a delta. Returns false if a delta is out of range.</summary>
    private bool TryRead(JsonElement result)
    {
        if (!result.At("edits").IsPresent())
        {
            data = NumbersOf(result.At("data"));
            return true;
        }

        // Every edit's start is an index into the old array, so the edits are applied from last to first.
        foreach (var edit in result.At("edits").Items().OrderByDescending(edit => edit.At("start").Integer()))
        {
            var (start, count) = (edit.At("start").Integer() ?? -1, edit.At("deleteCount").Integer() ?? 0);
            if (start < 0 || count < 0 || count > data.Count - start)
            {
                return false;
            }

            data.RemoveRange(start, count);
            data.InsertRange(start, NumbersOf(edit.At("data")));
        }

        return true;
    }

    /// <summary>Returns why the tokens cannot belong to this text, or null if they fit it.</summary>
    private string? FaultIn(AskedText text)
    {
        if (data.Count < NumbersInToken)
        {
            return "sent no tokens";
        }

        var (line, start, name) = (0L, 0L, text.Name);
        foreach (var token in data.Chunk(NumbersInToken).Where(token => token.Length == NumbersInToken))
        {
            (line, start) = (line + token[0], (token[0] == 0 ? start : 0) + token[1]);
            var end = start + token[2];

            // A token may run past the end of its line, but not begin there.
            var isOutside = line < 0 || line >= text.Lines.Count || start > text.WidthOf(text.Lines[(int)line]);
            if (isOutside || (line == name.Line && (SplitsMarker(start) || SplitsMarker(end))))
            {
                return $"sent tokens of another text: one on line {line + 1} does not fit";
            }
        }

        if (
            lastGoodReply is { } old
            && old.Lines != text.Lines.Count
            && old.LastLine > old.NameLine
            && old.LastLine == line
        )
        {
            return "sent tokens of an older text: a line was added, and those below it did not move";
        }

        lastGoodReply = (text.Lines.Count, (int)line, name.Line);
        return null;

        bool SplitsMarker(long column) => column > name.Start && column < name.End;
    }
}
