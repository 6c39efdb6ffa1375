using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace FlyDiag.ScriptedServer;

/// <summary>Semantic tokens, one for each word, in the manner that "tokens" names.</summary>
internal sealed partial class Colours(Script script, Wire wire)
{
    private int[] last = [];
    private int requests;

    public object Capability =>
        script.Has("tokens") ? new { legend = new { }, full = new { delta = script.Text("tokens") == "delta" } } : null;

    public void Answer(JsonNode id, bool isDelta, string[] lines, Action wait)
    {
        var (old, isFirstTry) = (last, ++requests % 2 == 1);
        last = TokensOf(lines, script.Text("tokens") is "stale-below" or "late-below" ? "flydiag" : "\0");
        switch (script.Text("tokens"))
        {
            case "stale" or "stale-below" when old.Length > 0:
                wire.Reply(id, new { data = old });
                break;
            case "empty":
            case "empty-later" when old.Length > 0:
                wire.Reply(id, new { data = Array.Empty<int>() });
                break;
            case "error":
                wire.Refuse(id, -32603, "no colours today");
                break;
            case "modified" when isFirstTry:
                wire.Refuse(id, -32801, "content modified");
                break;
            case "refresh" when isFirstTry:
                wire.Reply(id, null);
                wire.Ask($"colours {requests}", "workspace/semanticTokens/refresh", new { }, wait);
                break;
            case "late" or "late-below" when isFirstTry:
                wire.Reply(id, new { data = old });
                wire.Ask($"colours {requests}", "workspace/semanticTokens/refresh", new { }, wait);
                break;
            case "refresh-first" when isFirstTry:
                wire.Ask($"colours {requests}", "workspace/semanticTokens/refresh", new { }, wait);
                wire.Reply(id, null);
                break;
            case "delta" when isDelta:
                var start = old.AsSpan().CommonPrefixLength(last);
                var edits = new[]
                {
                    new
                    {
                        start,
                        deleteCount = old.Length - start,
                        data = last[start..],
                    },
                };
                wire.Reply(id, new { resultId = $"{requests}", edits }, wait);
                break;
            default:
                wire.Reply(id, new { resultId = $"{requests}", data = last }, wait);
                break;
        }
    }

    private static int[] TokensOf(string[] lines, string skipped)
    {
        List<int> data = [];
        var (line, character) = (0, 0);
        foreach (var (index, text) in lines.Index().Where(one => !one.Item.Contains(skipped, StringComparison.Ordinal)))
        {
            foreach (var word in Word().Matches(text).AsEnumerable())
            {
                data.AddRange(index - line, word.Index - (index == line ? character : 0), word.Length, 0, 0);
                (line, character) = (index, word.Index);
            }
        }

        return [.. data];
    }

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();
}
