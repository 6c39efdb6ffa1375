using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Requests;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Tests;

public class RequestTests : Bench
{
    private const string Tokens = "semantic_tokens";

    [Theory]
    [InlineData(Scenario.Edit, "tokens=plain")]
    [InlineData(Scenario.Open, "tokens=delta")]
    [InlineData(Scenario.Type, "tokens=plain no-push offer-pull")]
    [InlineData(Scenario.Edit, "tokens=modified")]
    [InlineData(Scenario.Edit, "tokens=refresh")]
    [InlineData(Scenario.Edit, "tokens=refresh-first")]
    [InlineData(Scenario.Edit, "tokens=late no-push offer-pull")]
    [InlineData(Scenario.Edit, "tokens=late-below no-push offer-pull")]
    public async Task Only_a_good_reply_stops_the_clock(Scenario scenario, string script)
    {
        var measured = Asking(scenario, Tokens) with { Keystroke = TimeSpan.FromMilliseconds(1) };

        var (result, _) = await MeasureAsync(SubjectOf([.. script.Split(' '), "answer=60"]), measured);

        AssertOk(result);
        Assert.All(result.Samples, sample => Assert.True(sample.Readings["semantic_tokens_ms"] >= 60));
        Assert.True(result.Metrics[Tokens].Median >= 60);
    }

    [Theory]
    [InlineData("stale", "tokens of another text")]
    [InlineData("stale-below", "tokens of an")]
    [InlineData("empty-later", "sent no tokens")]
    [InlineData("error", "no colours today")]
    public async Task A_bad_reply_is_a_failure(string manner, string cause)
    {
        var (result, _) = await MeasureAsync(SubjectOf($"tokens={manner}"), Asking(Scenario.Edit, Tokens));

        Assert.Equal(CaseStatus.Wrong, result.Status);
        Assert.Contains(cause, result.Detail, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Tokens)]
    [InlineData("completion")]
    [InlineData("hover")]
    public async Task With_only_empty_replies_the_diagnostics_are_timed_and_the_request_is_not(string request)
    {
        var subject = SubjectOf("tokens=empty", "answer=0", "empty-answers");

        var (result, _) = await MeasureAsync(subject, Asking(Scenario.Edit, request));

        AssertOk(result);
        Assert.Single(result.Flags, flag => flag.Kind == "empty_replies");
        Assert.DoesNotContain(request, result.Metrics.Keys);
    }

    [Fact]
    public void A_refresh_that_brings_nothing_new_does_not_lengthen_the_time_of_new_tokens()
    {
        var pending = new PendingReply(new SemanticTokensRequest());
        var text = AskedText.Of("file:///a.py", "print(name)\n", "utf-16", 0, "name");
        var tokens = JsonElement.Parse("""{"data": [0, 6, 4, 0, 0]}""");

        pending.Take(new Replied(Arrived: 10, 1, tokens, default), text);
        Assert.True(pending.TakeRefresh());
        pending.Take(new Replied(Arrived: 300, 2, tokens, default), text);

        Assert.Equal(10, pending.Arrived);
    }

    [Fact]
    public async Task A_request_that_is_not_offered_is_unsupported()
    {
        var (result, _) = await MeasureAsync(SubjectOf("tokens=plain"), Asking(Scenario.Edit, "hover"));

        Assert.Equal((CaseStatus.Unsupported, "it does not offer hover"), (result.Status, result.Detail));
    }

    [Theory]
    [InlineData("utf-16", 14)]
    [InlineData("utf-8", 16)]
    [InlineData("utf-32", 13)]
    public async Task Requests_name_their_places_in_the_server_s_columns(string encoding, int nameStart)
    {
        var log = Path.Combine(Folder.Root, "log");
        var document = new Document("python", "a.py", "x = 1\nif x:\n  go(x)\n", 3, "  print(\"😀\", {marker})");
        var measured = Asking(Scenario.Edit, "completion", "hover") with { Document = document };

        var subject = SubjectOf("tokens=delta", "answer=0", "full-sync", $"encoding={encoding}", $"log={log}");
        await MeasureAsync(subject, measured);

        var sent = File.ReadLines(log).Select(line => JsonNode.Parse(line)).ToLookup(one => (string)one["method"]);
        Assert.Equal((2, nameStart), PlaceOf(sent["textDocument/completion"].First()));
        Assert.Equal((3, 2), PlaceOf(sent["textDocument/hover"].First()));
        Assert.Null(sent["initialize"].Single()["params"]["capabilities"]["textDocument"]["semanticTokens"]);

        static (int, int) PlaceOf(JsonNode request) =>
            ((int)request["params"]["position"]["line"], (int)request["params"]["position"]["character"]);
    }

    [Fact]
    public async Task Deltas_are_asked_for_and_applied()
    {
        var log = Path.Combine(Folder.Root, "log");

        var (result, _) = await MeasureAsync(SubjectOf("tokens=delta", $"log={log}"), Asking(Scenario.Edit, Tokens));

        AssertOk(result);
        Assert.Contains("semanticTokens/full/delta", File.ReadAllText(log), StringComparison.Ordinal);
    }

    [Fact]
    public void A_case_with_requests_is_a_series_of_its_own() =>
        Assert.NotEqual(CaseOf().FingerprintFor(""), Asking(Scenario.Edit, Tokens).FingerprintFor(""));

    private static Case Asking(Scenario scenario, params string[] requests) =>
        CaseOf(scenario) with
        {
            Requests = requests,
        };
}
