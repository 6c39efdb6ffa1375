using System.Text.Json.Nodes;

namespace FlyDiag.Kotlin.Tests;

/// <summary>A diagnostic, with line and column from 1.</summary>
internal sealed record Shown(int Line, int Column, string Id, bool IsError, string Message)
{
    public static List<Shown> In(JsonNode publication) =>
        [
            .. publication["params"]
                ["diagnostics"]
                .AsArray()
                .Select(item => new Shown(
                    (int)item["range"]["start"]["line"] + 1,
                    (int)item["range"]["start"]["character"] + 1,
                    (string)item["code"],
                    (int)item["severity"] == 1,
                    (string)item["message"]
                )),
        ];

    /// <summary>The command line lowers the first letter of some messages, and only their first line is read.</summary>
    public Shown AsPrinted() => this with { Message = Message.Split('\n')[0].ToUpperInvariant() };
}
