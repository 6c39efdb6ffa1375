using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Probing;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Tests;

/// <summary>What a server needs of its client, and what a user is told when it does not answer.</summary>
public class FirstTryTests : Bench
{
    [Fact]
    public async Task A_server_that_waits_for_its_settings_gets_them_unasked() =>
        AssertOk((await MeasureAsync(SubjectOf("needs-settings"))).Result);

    [Fact]
    public async Task Configured_messages_load_the_project_and_its_signals_begin_and_end_the_passes()
    {
        var subject = SubjectOf(
            "first=5",
            "done=70",
            "log={scratch}/../" + Path.GetFileName(Folder.Root) + "/log.jsonl"
        ) with
        {
            AfterInitialized = [new("project/open", JsonNode.Parse("""{"root": "{workspace}"}"""), IsRequest: false)],
            Ready = new("project/status", JsonNode.Parse("""{"loaded": true}"""), null),
            Done = new("check/done", null, null),
        };

        var (result, info) = await MeasureAsync(subject);

        AssertOk(result);
        Assert.True(result.TotalMs.Low >= 70 && info.StartupMs[0] >= 300);
        var opened = File.ReadLines(Folder.PathOf("log.jsonl"))
            .Select(line => JsonNode.Parse(line))
            .Single(message => (string)message["method"] == "project/open");
        Assert.Equal(Folder.Root, (string)opened["params"]["root"]);
    }

    [Theory]
    [InlineData(
        "fault=overlook",
        null,
        CaseStatus.Wrong,
        "it reported E1 \"'missing_one' is undefined\" on line 4, E1"
    )]
    [InlineData("no-push offer-pull lags", null, CaseStatus.Wrong, "a later pull had the right list, but no editor")]
    [InlineData(
        "fault=hang ask",
        null,
        CaseStatus.Timeout,
        "it asked for the settings 'absent', 'lint.rules' and got none"
    )]
    [InlineData("on-save", null, CaseStatus.Timeout, "try --scenario save")]
    [InlineData("first=1", "E2", CaseStatus.Wrong, "; it reported E1 \"'flydiag")]
    [InlineData("no-push offer-pull refuse=-32603", null, CaseStatus.Wrong, "was the error \"not my kind of file\"")]
    public async Task An_idle_server_fails_long_before_its_timeout_with_what_to_try(
        string script,
        string? expect,
        CaseStatus status,
        string advice
    )
    {
        var subject = SubjectOf(script.Split(' ')) with
        {
            Times = new SubjectTimes { StartupTimeout = TimeSpan.FromHours(1), IdleTimeout = TimeSpan.FromSeconds(3) },
        };

        var (result, _) = await MeasureAsync(
            subject,
            CaseOf() with
            {
                Document = CaseOf().Document with { Expect = expect },
            }
        );

        Assert.Equal(status, result.Status);
        Assert.Contains(advice, result.Detail, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_server_that_is_silent_only_in_a_later_launch_is_told_apart()
    {
        using var folder = new ScratchFolder();
        const string HangsFromTheSecond = """[ -e "$0" ] && set -- "$@" fault=hang; : >"$0"; exec "$@" """;
        var sound = SubjectOf("first=1");
        var subject = sound with
        {
            Command = ["sh", "-c", HangsFromTheSecond, folder.PathOf("launched"), .. sound.Command],
            Times = sound.Times with { IdleTimeout = TimeSpan.FromSeconds(3) },
        };
        var measured = CaseOf();

        var sampler = await MeasureAsync([subject], [measured], Brief with { Launches = 2 });

        Assert.Contains(
            "an earlier launch answered",
            Assert.Single(sampler.ResultsOf(measured)).Detail,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("""[{"language": "python"}]""", true)]
    [InlineData("""[{"language": "razor"}, "go"]""", false)]
    [InlineData("""[{"scheme": "untitled"}]""", false)]
    [InlineData("""[{"pattern": "**/src/*.{pyi,py}"}]""", true)]
    [InlineData("""[{"pattern": {"baseUri": "file:///w", "pattern": "[!a].py"}}]""", false)]
    [InlineData("""[{"pattern": {"baseUri": {"uri": "file:///w/"}, "pattern": "src/*.py"}}]""", true)]
    [InlineData("""[{"pattern": {"baseUri": "file:///w/s", "pattern": "**"}}]""", false)]
    [InlineData("null", true)]
    public void A_selector_is_read_as_the_protocol_has_it(string selector, bool matches) =>
        Assert.Equal(matches, new PullSource(null, JsonElement.Parse(selector)).IsFor("python", "/w/src/a.py"));

    [Fact]
    public async Task Warnings_and_pushes_beside_the_pulls_are_told()
    {
        var (_, info) = await MeasureAsync(SubjectOf("offer-pull", "warn"));

        Assert.Contains("the project did not load", info.Warnings);
        Assert.Contains(info.Warnings, warning =>
            warning.Contains("pushes diagnostics beside", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task The_search_finds_a_place_and_a_line_that_the_server_reports()
    {
        var file = new Document("unheard-of", "a.txt", "one\nblock (x) {\n  two\n}\n", 1, "");

        var found = (await ErrorSearch.RunAsync(SubjectOf(), file, _ => { }, default)).Found;

        Assert.Equal((3, "  {marker}();"), (found.Line, found.Insert));
    }
}
