using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Tests;

/// <summary>The harness asks what VS Code's client would, and when. Times are asserted from below alone.</summary>
public class EditorTests : Bench
{
    private const string Pull = "textDocument/diagnostic";

    [Fact]
    public async Task A_key_cancels_the_pull_in_flight_and_the_next_waits_for_its_reply()
    {
        var typing = CaseOf(Scenario.Type) with { Keystroke = TimeSpan.FromMilliseconds(10) };

        var (_, _, messages) = await TraceAsync("no-push offer-pull total=60", typing);

        int? inFlight = null;
        List<int> cancelled = [];
        foreach (var message in messages)
        {
            switch ((string)message["method"])
            {
                case Pull:
                    Assert.Null(inFlight);
                    inFlight = (int)message["id"];
                    break;
                case "$/cancelRequest":
                    cancelled.Add((int)message["params"]["id"]);
                    break;
                case null when message["id"].ToString() == $"{inFlight}":
                    inFlight = null;
                    break;
            }
        }

        Assert.NotEmpty(cancelled);
        Assert.Distinct(cancelled);
    }

    [Theory]
    [InlineData("lags")]
    [InlineData("lags=refusing")]
    public async Task After_a_stale_list_or_a_refusal_it_waits_for_the_refresh(string lag)
    {
        var (result, _, messages) = await TraceAsync($"no-push offer-pull {lag} refresh=80", CaseOf());

        Assert.All(result.Samples, sample => Assert.True(sample.FirstMs >= 80, $"{sample}"));
        Assert.Equal(2 * ChangesIn(messages), Count(messages, Pull));
    }

    [Fact]
    public async Task A_source_that_has_refused_is_asked_again_at_the_next_change()
    {
        var (result, info, _) = await TraceAsync("no-push register-pull declines=1", CaseOf());

        Assert.Equal(2, result.Timeline[^1].Shown);
        Assert.Empty(info.Warnings);
    }

    [Fact]
    public async Task A_source_that_goes_on_refusing_is_said_to_be_missing_from_the_time()
    {
        var (_, info, _) = await TraceAsync("no-push register-pull declines=1000", CaseOf());

        Assert.Contains("\"still loading\", so that source is not in the time", Assert.Single(info.Warnings));
    }

    [Theory]
    [InlineData("selector=**/*.{razor,cshtml} refuse=-32603", 0)]
    [InlineData("offer-pull refuse=-32601", 1)]
    public async Task Pushes_stand_in_where_no_source_answers_and_none_is_polled(string script, int pullsPerChange)
    {
        var (result, info, messages) = await TraceAsync(script, CaseOf());

        Assert.Equal("push", info.Diagnostics);
        Assert.Equal([1, 3], result.Timeline.Select(point => point.Shown));
        Assert.Equal(pullsPerChange * ChangesIn(messages), Count(messages, Pull));
    }

    [Fact]
    public async Task A_dependent_that_no_editor_would_pull_is_unsupported_even_if_the_timeout_comes_first()
    {
        var subject = SubjectOf("no-push", "offer-pull");
        subject = subject with { Times = subject.Times with { IdleTimeout = TimeSpan.FromHours(1) } };

        var (result, _) = await MeasureAsync(Impatiently(subject), Dependent);

        Assert.Equal(CaseStatus.Unsupported, result.Status);
        Assert.StartsWith("no editor would ask", result.Detail, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_edited_document_is_pulled_first_and_its_dependent_after_the_reply()
    {
        var (_, _, messages) = await TraceAsync("no-push offer-pull inter-file", Dependent);

        var lastSample = messages[messages.FindLastIndex(message => Is(message, "textDocument/didChange"))..];
        Assert.Equal(
            ["didChange other.py", "diagnostic other.py", "reply", "diagnostic a.py", "reply"],
            lastSample.Take(5).Select(Describe)
        );

        static string Describe(JsonNode message) =>
            message["method"] is { } method
                ? $"{LastPart(method)} {LastPart(message["params"]["textDocument"]["uri"])}"
                : "reply";

        static string LastPart(JsonNode path) => Path.GetFileName((string)path);
    }

    [Theory]
    [InlineData(Scenario.Open, "sync=0 nameless")]
    [InlineData(Scenario.Save, "sync=0 on-save")]
    public async Task A_server_that_takes_no_edits_is_sent_none(Scenario scenario, string script) =>
        Assert.Equal(0, Count((await TraceAsync(script, CaseOf(scenario))).Messages, "textDocument/didChange"));

    [Fact]
    public async Task A_sync_kind_may_be_registered_after_the_start() =>
        Assert.Equal("incremental", (await TraceAsync("sync=0 register-sync", CaseOf())).Info.Sync);

    [Theory]
    [InlineData("{}", false, false)]
    [InlineData("""{"textDocumentSync": 0}""", false, false)]
    [InlineData("""{"textDocumentSync": {"openClose": true}}""", true, false)]
    [InlineData("""{"textDocumentSync": 1}""", true, true)]
    public void A_sync_kind_that_is_left_out_is_None(string capabilities, bool opens, bool edits)
    {
        var traits = new ServerTraits().Initialized(JsonElement.Parse($$"""{"capabilities": {{capabilities}} }"""));

        Assert.Equal((opens, edits), (traits.WantsOpen, traits.WantsChanges));
    }

    [Theory]
    [InlineData("""{"globPattern": "**/*.py"}""", true, true)]
    [InlineData("""{"globPattern": "**/*.py", "kind": 5}""", true, false)]
    [InlineData("""{"globPattern": {"baseUri": "file:///my%20app", "pattern": "*.py"}, "kind": 2}""", false, true)]
    [InlineData("""{"globPattern": {"baseUri": "file:///usr/lib", "pattern": "**"}}""", false, false)]
    public void A_watcher_covers_its_files_and_kinds_until_it_is_unregistered(
        string watcher,
        bool created,
        bool changed
    )
    {
        const string File = "/my app/a.py";
        var registration = JsonElement.Parse(
            $$"""{"id": "w", "method": "{{FileWatchers.Method}}", "registerOptions": {"watchers": [{{watcher}}]} }"""
        );

        var traits = new ServerTraits().Registered(registration);

        Assert.Equal(
            (created, changed),
            (traits.Watches(File, FileChange.Created), traits.Watches(File, FileChange.Changed))
        );
        Assert.False(traits.Unregistered(registration).Watches(File, FileChange.Changed));
    }

    private static bool Is(JsonNode message, string method) => (string)message["method"] == method;

    private static int Count(List<JsonNode> messages, string method) => messages.Count(message => Is(message, method));

    private static int ChangesIn(List<JsonNode> messages) =>
        Count(messages, "textDocument/didOpen") + Count(messages, "textDocument/didChange");

    /// <summary>Measures a case that must be ok, and gives the messages of both directions in order.</summary>
    private async Task<(CaseResult Result, SubjectInfo Info, List<JsonNode> Messages)> TraceAsync(
        string script,
        Case measured
    )
    {
        var subject = SubjectOf(script.Split(' ')) with { Name = "traced", OwnsWorkspace = true };
        var plan = Brief with { LeastRounds = 2, MostRounds = 2, TraceDirectory = Folder.PathOf("traces") };

        var sampler = await MeasureAsync([subject], [measured], plan);

        var result = Assert.Single(sampler.ResultsOf(measured));
        AssertOk(result);
        var messages = File.ReadLines(Folder.PathOf("traces/traced.1.jsonl"))
            .Select(line => JsonNode.Parse(line))
            .OrderBy(entry => (double)entry["ms"])
            .Select(entry => entry["message"]);
        return (result, sampler.Subjects.Single(), [.. messages]);
    }
}
