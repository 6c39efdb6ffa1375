using System.Text.Json.Nodes;

namespace FlyDiag.Measuring.Tests;

public class ProtocolTests : Bench
{
    [Theory]
    [InlineData("offer-pull", DiagnosticsMode.Auto, "pull")]
    [InlineData("offer-pull", DiagnosticsMode.Push, "push")]
    [InlineData("no-push", DiagnosticsMode.Pull, "pull")]
    [InlineData("no-push register-pull", DiagnosticsMode.Auto, "pull")]
    [InlineData("no-push offer-pull busy=5", DiagnosticsMode.Auto, "pull")]
    [InlineData("respell", DiagnosticsMode.Auto, "push")]
    public async Task Diagnostics_are_taken_the_way_that_is_offered_or_chosen(
        string script,
        DiagnosticsMode mode,
        string used
    )
    {
        var (result, info) = await MeasureAsync(
            SubjectOf([.. script.Split(' '), "total=15"]) with
            {
                Diagnostics = mode,
            }
        );

        AssertOk(result);
        Assert.Equal(used, info.Diagnostics);
        Assert.True(result.TotalMs.Low >= 15);
    }

    [Theory]
    [InlineData("full-sync", "full", "utf-16")]
    [InlineData("encoding=utf-8", "incremental", "utf-8")]
    public async Task Edits_follow_the_servers_sync_kind(string script, string sync, string encoding)
    {
        var (result, info) = await MeasureAsync(
            SubjectOf(script),
            CaseOf(text: "# 😀\r\ndef f():\r\n    return missing_one")
        );

        AssertOk(result);
        Assert.Equal(("scripted 1", sync, encoding), (info.Server, info.Sync, info.PositionEncoding));
    }

    [Fact]
    public async Task Requests_are_answered_and_the_server_is_shut_down_cleanly()
    {
        var subject = SubjectOf("ask", "log=log.jsonl") with
        {
            Settings = JsonNode.Parse("""{"lint": {"rules": {"strict": true}}}"""),
            InitializationOptions = JsonNode.Parse("""{"depth": 2}"""),
        };

        AssertOk((await MeasureAsync(subject, CaseOf(Scenario.Open))).Result);

        var received = File.ReadAllLines(Folder.PathOf("log.jsonl")).Select(line => JsonNode.Parse(line)).ToList();
        JsonNode Reply(string id) => received.Single(message => message["id"]?.ToString() == id);
        Assert.Equal("""{"depth":2}""", received[0]["params"]["initializationOptions"].ToJsonString());
        Assert.Equal("""[{"strict":true},null]""", Reply("settings")["result"].ToJsonString());
        Assert.True(Reply("progress").AsObject().ContainsKey("result"));
        Assert.Equal(-32601, (int)Reply("strange")["error"]["code"]);
        Assert.Equal(
            ["textDocument/didClose", "shutdown", "exit"],
            received.TakeLast(3).Select(message => (string)message["method"])
        );

        var opened = received
            .Where(message => (string)message["method"] == "textDocument/didOpen")
            .Select(message => (string)message["params"]["textDocument"]["text"])
            .ToList();
        Assert.True(opened.Count >= 6);
        Assert.Distinct(opened);
    }

    [Fact]
    public async Task A_trace_holds_both_directions_with_their_times()
    {
        await MeasureAsync(
            [SubjectOf("first=20") with { Name = "../up" }],
            [CaseOf()],
            Brief with
            {
                TraceDirectory = Folder.PathOf("traces"),
            }
        );

        var entries = File.ReadAllLines(Folder.PathOf("traces/---up.1.jsonl"))
            .Select(line => JsonNode.Parse(line))
            .ToList();
        JsonNode First(string method) => entries.First(entry => (string)entry["message"]["method"] == method);
        var (opened, published) = (First("textDocument/didOpen"), First("textDocument/publishDiagnostics"));
        Assert.Equal(("sent", "received"), ((string)opened["direction"], (string)published["direction"]));
        Assert.True((double)published["ms"] - (double)opened["ms"] >= 20);
    }
}
