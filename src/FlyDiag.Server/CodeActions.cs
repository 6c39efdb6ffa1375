using System.Text.Json.Nodes;
using FlyDiag.Highlighting.Fixes;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Server;

/// <summary>Answers <c>textDocument/codeAction</c> with the fixes that the pass has attached so far.</summary>
internal static class CodeActions
{
    public const string Kind = "quickfix";

    public static JsonArray In(Pass pass, TextSpan span)
    {
        JsonArray actions = [];
        foreach (var highlight in pass.Publisher.Shown().Where(highlight => highlight.Span.IntersectsWith(span)))
        {
            foreach (var fix in highlight.Fixes ?? [])
            {
                if (EditsOf(fix) is { Count: > 0 } edits)
                {
                    actions.Add(
                        (JsonNode)
                            new JsonObject
                            {
                                ["title"] = fix.Title,
                                ["kind"] = Kind,
                                ["diagnostics"] = new JsonArray(pass.Publisher.Describe(highlight)),
                                ["edit"] = new JsonObject
                                {
                                    ["changes"] = new JsonObject(edits.Select(edit => Describe(edit, pass.Document))),
                                },
                            }
                    );
                }
            }
        }

        return actions;
    }

    private static IReadOnlyList<FileEdit> EditsOf(QuickFix fix)
    {
        try
        {
            return fix.EditsAsync(CancellationToken.None).GetAwaiter().GetResult();
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // If a provider fails on this code, only its own action is left out.
            return [];
        }
    }

    private static KeyValuePair<string, JsonNode?> Describe(FileEdit edit, DocumentVersion requested)
    {
        var positions = Positions.In(edit.Text, mayHaveOtherLineBreaks: true);
        var changes = edit.Changes.Select(change => new JsonObject
        {
            ["range"] = positions.RangeOf(change.Span),
            ["newText"] = change.NewText,
        });
        return new(
            edit.Text == requested.Text ? requested.Uri : new Uri(edit.Path).AbsoluteUri,
            new JsonArray([.. changes])
        );
    }
}
