using System.Text.Json;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Requests;

/// <summary>The colours of the whole document, by a delta where the server offers one.</summary>
internal sealed class SemanticTokensRequest : IRequest
{
    private const string Method = "textDocument/semanticTokens/full";
    private const int NumbersInToken = 5;

    /// <summary>The protocol's own.</summary>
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

    /// <summary>The last reply that fitted: its text's length, and the line of its last token.</summary>
    private (int Lines, int LastLine, int NameLine)? fitted;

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

    public void Forget() => (resultId, fitted) = (null, null);

    private static List<int> NumbersOf(JsonElement array) => [.. array.Items().Select(item => item.Integer() ?? 0)];

    private bool TryRead(JsonElement result)
    {
        if (!result.At("edits").IsPresent())
        {
            data = NumbersOf(result.At("data"));
            return true;
        }

        // Every edit's place is one in the old array.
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
            if (isOutside || (line == name.Line && (Splits(start) || Splits(end))))
            {
                return $"sent tokens of another text: one on line {line + 1} does not fit";
            }
        }

        if (fitted is { } old && old.Lines != text.Lines.Count && old.LastLine > old.NameLine && old.LastLine == line)
        {
            return "sent tokens of an older text: a line was added, and those below it did not move";
        }

        fitted = (text.Lines.Count, (int)line, name.Line);
        return null;

        bool Splits(long column) => column > name.Start && column < name.End;
    }
}
