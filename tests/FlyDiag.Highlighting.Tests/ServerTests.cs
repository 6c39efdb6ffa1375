using System.Text;
using System.Text.Json;
using CsCheck;
using FlyDiag.Corpus;
using FlyDiag.Input;
using FlyDiag.Server;
using Microsoft.CodeAnalysis.Text;
using StreamJsonRpc;
using static FlyDiag.Highlighting.Tests.ServerSession;

namespace FlyDiag.Highlighting.Tests;

public sealed class ServerTests
{
    [Fact]
    public async Task File_scoped_sends_all_that_it_knows_before_it_builds_a_fix()
    {
        var highlighter = await Highlighter.CreateAsync(Pipeline.FileScoped, null, [], CancellationToken.None);
        var sink = new UpdateWatcher();

        await CompilerThread.RunAsync(() =>
            highlighter.Run("A.cs", SourceText.From("class C { int f; int A() => x; }"), 0, sink, default)
        );

        Assert.Equal([(2, 0)], sink.Updates);
    }

    [Theory]
    [MemberData(nameof(Editor.Pipelines), MemberType = typeof(Editor))]
    public async Task Tokens_are_of_the_newest_text_and_say_what_each_name_is(string pipeline)
    {
        using var session = await StartAsync(pipeline, initialize: false);
        var reply = await session.AskAsync("initialize", new { capabilities = new { } });
        var legend = reply.GetProperty("capabilities").GetProperty("semanticTokensProvider").GetProperty("legend");
        await session.OpenAsync("class Old { }");
        await session.ChangeAsync(2, new { text = "class Box {\n  int Get(int n) => n; }" });

        var tokens = await session.AskAsync(
            "textDocument/semanticTokens/full",
            new { textDocument = new { uri = ServerSession.Uri } }
        );

        Assert.Equal(
            ["0 6 3 class", "1 6 3 method", "0 8 1 parameter", "0 6 1 parameter"],
            tokens
                .GetProperty("data")
                .Deserialize<int[]>()
                .Chunk(5)
                .Select(token => $"{token[0]} {token[1]} {token[2]} {legend.GetProperty("tokenTypes")[token[3]]}")
        );
    }

    [Fact]
    public async Task The_life_cycle_follows_the_protocol()
    {
        using var session = await StartAsync(initialize: false);
        Assert.Equal(
            -32002,
            (await Assert.ThrowsAsync<RemoteInvocationException>(() => session.AskAsync("shutdown", null))).ErrorCode
        );

        var reply = await session.AskAsync("initialize", new { capabilities = new { } });
        Assert.Equal("flydiag", reply.GetProperty("serverInfo").GetProperty("name").GetString());
        Assert.True(
            reply.GetProperty("capabilities").GetProperty("experimental").GetProperty("flydiagPassEnd").GetBoolean()
        );
        Assert.Equal(
            2,
            reply.GetProperty("capabilities").GetProperty("textDocumentSync").GetProperty("change").GetInt32()
        );
        await Assert.ThrowsAsync<RemoteMethodNotFoundException>(() => session.AskAsync("textDocument/hover", new { }));

        await session.AskAsync("shutdown", null);
        Assert.Equal(
            -32600,
            (
                await Assert.ThrowsAsync<RemoteInvocationException>(() =>
                    session.AskAsync("textDocument/codeAction", new { })
                )
            ).ErrorCode
        );
        await session.Rpc.NotifyAsync("exit");
        Assert.Equal(0, await session.ExitCode);
    }

    [Theory]
    [MemberData(nameof(Editor.Pipelines), MemberType = typeof(Editor))]
    public async Task A_pass_publishes_its_first_diagnostic_alone_then_batches_and_ends_with_its_phases(string pipeline)
    {
        using var session = await StartAsync(pipeline);
        await session.OpenAsync(
            $"class C {{{new string('\n', 100)}void M() {{ "
                + $"{string.Concat(Enumerable.Range(0, 500).Select(index => $"int spare{index};\n"))} }} }}"
        );
        var (publications, end) = await session.PassAsync();

        var lengths = publications
            .Select(publication => publication.GetProperty("diagnostics").GetArrayLength())
            .ToList();
        Assert.Equal((1, 500), (lengths[0], lengths[^1]));
        Assert.InRange(lengths.Count, 2, 50);
        Assert.All(publications.Append(end), message =>
            Assert.Equal(
                (ServerSession.Uri, 1),
                (message.GetProperty("uri").GetString(), message.GetProperty("version").GetInt32())
            )
        );
        Assert.Equal(
            ["parse", "analysis", "analyzers", "walk", "held_back", "quick_fixes", "publishing"],
            Names(end, "phases")
        );
        Assert.Equal(
            ["climbs", "parent_hops", "cache_lookups", "allocated_bytes", "gc_count", "gc_pause_ms"],
            Names(end, "counters").Except(pipeline == Pipeline.Incremental ? ["member_passes", "file_passes"] : [])
        );
        Assert.True(end.GetProperty("phases").GetProperty("analysis").GetDouble() > 0);
    }

    [Fact]
    public async Task A_clean_file_and_a_closed_one_get_an_empty_list()
    {
        using var session = await StartAsync();
        await session.OpenAsync("class C { }", "untitled:Untitled-1");
        Assert.Empty(await session.SettledAsync());

        await session.OpenAsync("class C { int F() => missing; }");
        Assert.Single(await session.SettledAsync());
        await session.Rpc.NotifyWithParameterObjectAsync(
            "textDocument/didClose",
            new { textDocument = new { uri = ServerSession.Uri } }
        );
        Assert.Equal(0, (await session.NextAsync()).Parameters.GetProperty("diagnostics").GetArrayLength());
    }

    [Fact]
    public async Task Positions_count_utf16_units_and_only_the_protocols_line_breaks()
    {
        using var session = await StartAsync();
        await session.OpenAsync("/* \u2028 */ class C {\r\nstring F() => \"😀\" + one;\r}\n");
        Assert.Equal(["CS0103 1:21-24"], await session.SettledAsync());

        await session.ChangeAsync(
            2,
            new { range = Range(1, 21, 1, 24), text = "\"é😀\" + other" },
            new { range = Range(0, 999, 0, 999), text = "\n" }
        );
        Assert.Equal(["CS0103 2:29-34"], await session.SettledAsync());

        await session.ChangeAsync(3, new { text = "class C { int F() => whole; }" });
        Assert.Equal(["CS0103 0:21-26"], await session.SettledAsync());
    }

    [Theory]
    [MemberData(nameof(Editor.Pipelines), MemberType = typeof(Editor))]
    public async Task A_new_edit_cancels_the_running_pass(string pipeline)
    {
        // Seconds of work, so that the edit arrives in time even if this thread has to wait for a core.
        var text = CorpusLanguages.Find("csharp").Generate("plain", 50_000).Text;
        using var session = await StartAsync(pipeline);
        await session.OpenAsync(text);
        await session.ChangeAsync(2, new { text = "class C { int F() => missing; }" });

        var (publications, end) = await session.PassAsync();
        Assert.Equal(2, end.GetProperty("version").GetInt32());
        Assert.Equal(1, publications[^1].GetProperty("diagnostics").GetArrayLength());
    }

    [Theory]
    [MemberData(nameof(Editor.Pipelines), MemberType = typeof(Editor))]
    public async Task A_code_action_fixes_its_error(string pipeline)
    {
        using var session = await StartAsync(pipeline);
        await session.OpenAsync("class C\n{\n    object F() => new StringBuilder();\n}\n");
        Assert.Equal(["CS0246 2:22-35"], await session.SettledAsync());

        var actions = await session.AskAsync(
            "textDocument/codeAction",
            new
            {
                textDocument = new { uri = ServerSession.Uri },
                range = Range(2, 25, 2, 25),
                context = new { },
            }
        );
        var import = actions
            .EnumerateArray()
            .Single(action => action.GetProperty("title").GetString() == "using System.Text;");
        var edits = import
            .GetProperty("edit")
            .GetProperty("changes")
            .GetProperty(ServerSession.Uri)
            .EnumerateArray()
            .Reverse();
        await session.ChangeAsync(
            2,
            [.. edits.Select(edit => new { range = edit.GetProperty("range"), text = edit.GetProperty("newText") })]
        );
        Assert.Empty(await session.SettledAsync());
    }

    [Fact]
    public async Task A_refused_document_ends_its_pass_with_the_reason_and_the_server_goes_on()
    {
        using var session = await StartAsync();
        await session.OpenAsync($"class C {{ void F() {new string('{', 5000)}{new string('}', 5000)} }}");
        Assert.Contains(
            "nested deeper than the limit",
            (await session.PassAsync()).End.GetProperty("error").GetString(),
            StringComparison.Ordinal
        );

        await session.ChangeAsync(2, new { text = "class C { int F() => missing; }" });
        Assert.Equal(["CS0103 0:21-28"], await session.SettledAsync());
    }

    [Theory]
    [InlineData("Content-Length: 999999999999\r\n\r\n", "larger than the limit of 128 MB")]
    [InlineData("Content-Length: -1\r\n\r\n", "no valid Content-Length")]
    [InlineData("{\"jsonrpc\": \"2.0\"}\r\n\r\n", "no valid Content-Length")]
    public async Task Broken_framing_is_refused(string input, string reason) =>
        Assert.Contains(
            reason,
            (await Assert.ThrowsAsync<InputException>(() => ServeAsync(input))).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("{not json", "-32700")]
    [InlineData("[1]", "-32700")]
    [InlineData("""{"id":7,"method":"textDocument/codeAction","params":3}""", "-32602")]
    [InlineData(
        """{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"a:b","version":"one"}}}""",
        "didOpen was ignored"
    )]
    [InlineData("""{"method":"textDocument/didChange","params":{"textDocument":{"uri":"a:b"}}}""", "a:b is not open")]
    public async Task A_malformed_message_is_answered_and_the_server_goes_on(string message, string answer)
    {
        string[] bodies = ["""{"id":1,"method":"initialize"}""", message, """{"id":"last","method":"shutdown"}"""];
        var output = await ServeAsync(
            string.Concat(
                bodies.Select(body => $"content-length: {body.Length}\r\nContent-Type: application/json\r\n\r\n{body}")
            )
        );
        Assert.Contains(answer, output, StringComparison.Ordinal);
        Assert.EndsWith("\"id\":\"last\",\"result\":null}", output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_whole_text_becomes_the_change_that_leads_to_it() =>
        Gen.Select(Gen.String[Gen.Char["ab\n"], 0, 8], Gen.String[Gen.Char["ab\n"], 0, 8])
            .Seeded()
            .Sample(
                (before, after) =>
                    SourceText.From(before).WithChanges(Edits.Between(before, after)).ToString() == after,
                iter: 2000,
                threads: 1
            );

    private static IEnumerable<string> Names(JsonElement end, string group) =>
        end.GetProperty(group).EnumerateObject().Select(member => member.Name);

    private static async Task<string> ServeAsync(string input)
    {
        using var output = new MemoryStream();
        var highlighter = await Highlighter.CreateAsync(
            Pipeline.FileScoped,
            projectPath: null,
            analyzerPaths: [],
            CancellationToken.None
        );
        LanguageServer.Serve(highlighter, new MemoryStream(Encoding.UTF8.GetBytes(input)), output);
        return Encoding.UTF8.GetString(output.ToArray());
    }

    private sealed class UpdateWatcher : IHighlightSink
    {
        private readonly List<HighlightInfo> shown = [];

        public List<(int Shown, int WithFixes)> Updates { get; } = [];

        public void Show(HighlightInfo highlight, bool isVisible) => shown.Add(highlight);

        public void Update(IReadOnlyList<HighlightInfo> found, IReadOnlyList<HighlightInfo> kept)
        {
            shown.AddRange(found);
            Updates.Add((shown.Count, shown.Count(highlight => highlight.Fixes is not null)));
        }

        public void Flush() { }
    }
}
