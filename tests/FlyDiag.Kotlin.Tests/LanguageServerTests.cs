using System.Text.Json.Nodes;

namespace FlyDiag.Kotlin.Tests;

[Trait("Category", "Slow")]
public sealed class LanguageServerTests
{
    [SkippableFact]
    public async Task A_session_follows_edits_survives_bad_messages_and_ends_cleanly()
    {
        using var server = await ServerProcess.StartAsync("per-element");
        Assert.True((bool)server.Initialized["capabilities"]["experimental"]["flydiagPassEnd"]);
        Assert.Equal("flydiag kotlin-per-element", (string)server.Initialized["serverInfo"]["name"]);

        server.Open("fun f() {\r\n    println(\"😀\" + 1)\r\n}\r\n");
        Assert.Empty(await PublishedAsync(server, 1));

        server.Change(2, Edit(1, 19, 20, "größe"), Edit(0, 9, 999, " // past the end"));
        Assert.Equal(
            [new Shown(2, 20, "UNRESOLVED_REFERENCE", true, "Unresolved reference: größe")],
            await PublishedAsync(server, 2)
        );

        server.Send("{not json");
        Assert.Equal(-32700, (int)(await server.ReadAsync())["error"]["code"]);
        server.Send("""{"jsonrpc": "2.0", "id": 5, "method": 7}""");
        Assert.Equal(-32600, (int)(await server.ReadAsync())["error"]["code"]);
        server.Notify("textDocument/didChange", new { textDocument = 7 });
        Assert.Equal(-32601, (int)(await server.RequestAsync("textDocument/hover"))["error"]["code"]);

        server.Change(3, new { text = $"val v = {new string('(', 5_000)}1{new string(')', 5_000)}" });
        Assert.Contains(
            "nested more deeply",
            (string)Assert.Single(await server.ReadPassAsync())["params"]["error"],
            StringComparison.Ordinal
        );

        server.Change(
            4,
            new { text = $"val above = missingAbove\n{new string('\n', 200)}" },
            Edit(150, 0, 0, "val typed = missingInView")
        );
        Assert.Equal([151, 1], (await PublishedAsync(server, 4)).Select(shown => shown.Line));

        server.Notify("textDocument/didClose", new { textDocument = new { uri = ServerProcess.Uri } });
        Assert.Empty(Shown.In(await server.ReadAsync()));

        Assert.True((await server.RequestAsync("shutdown")).AsObject().ContainsKey("result"));
        server.Notify("exit", new { });
        Assert.Equal(0, (await server.ExitAsync()).Code);
    }

    [SkippableFact]
    public async Task An_error_is_shown_while_its_pass_can_still_be_cancelled_by_an_edit()
    {
        using var server = await ServerProcess.StartAsync("file-scoped");
        var large = Samples.Corpus.Generate("plain", 10_000);
        server.Open(large.Text);
        Assert.Equal(large.Planted[0].Line, Assert.Single(Shown.In(await server.ReadAsync())).Line);

        server.Change(2, new { text = "val v = missing" });
        var messages = await server.ReadPassAsync();
        Assert.Equal(2, VersionOf(messages[^1]));
        Assert.Equal(messages.Select(VersionOf).Order(), messages.Select(VersionOf));
        Assert.Equal("Unresolved reference: missing", Assert.Single(Shown.In(messages[^2])).Message);

        server.Change(3, new { text = large.Text });
        server.CloseInput();
        Assert.Equal(1, (await server.ExitAsync()).Code);
    }

    [SkippableTheory]
    [InlineData("Content-Length: 134217729\r\n\r\n", "limit of 128 MB")]
    [InlineData("Content-Length: -1\r\n\r\n", "no valid Content-Length")]
    public async Task A_header_that_cannot_be_followed_ends_the_server_with_the_reason(string header, string reason)
    {
        using var server = await ServerProcess.StartAsync("file-scoped");
        server.SendRaw(header);

        var (code, errors) = await server.ExitAsync();
        Assert.Equal(1, code);
        Assert.Contains(reason, errors, StringComparison.Ordinal);
    }

    private static object Edit(int line, int start, int end, string text) =>
        new { range = new { start = new { line, character = start }, end = new { line, character = end } }, text };

    private static int VersionOf(JsonNode message) => (int)message["params"]["version"];

    private static async Task<List<Shown>> PublishedAsync(ServerProcess server, int version)
    {
        var messages = await server.ReadPassAsync();
        Assert.All(messages, message =>
            Assert.Equal((ServerProcess.Uri, version), ((string)message["params"]["uri"], VersionOf(message)))
        );
        return Shown.In(messages[^2]);
    }
}
