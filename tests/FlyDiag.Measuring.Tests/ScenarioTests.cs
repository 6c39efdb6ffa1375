using System.Diagnostics;
using System.Text.Json.Nodes;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Tests;

/// <summary>
/// Typing, fixing, saving and other files. A busy machine only makes times longer, so these assert lower bounds.
/// </summary>
public class ScenarioTests : Bench
{
    private static readonly SamplingPlan Twice = Brief with { LeastRounds = 2, MostRounds = 2 };

    private static Case Typing => CaseOf(Scenario.Type) with { Keystroke = TimeSpan.FromMilliseconds(10) };

    [Theory]
    [InlineData("decoys first=20 total=40")]
    [InlineData("nameless versions first=20 total=40")]
    public async Task Only_the_last_keys_list_stops_the_clock_and_the_burst_is_kept(string script)
    {
        var result = await OkAsync(SubjectOf(script.Split(' ')), Typing);

        Assert.All(result.Samples, sample => Assert.True(sample.FirstMs >= 20 && sample.TotalMs >= 40, $"{sample}"));
        Assert.Equal((15, 0), (result.Burst.KeysMs.Count, result.Burst.KeysMs[^1]));
        Assert.True(result.Burst.KeysMs[0] <= -140 && result.Burst.Lists.Count >= 15);
    }

    [Theory]
    [InlineData("decoys first=30 total=60")]
    [InlineData("decoys nameless first=30 total=60")]
    [InlineData("no-push offer-pull total=30")]
    public async Task A_fix_is_not_shown_by_a_stale_or_a_blank_list(string script)
    {
        var result = await OkAsync(SubjectOf(script.Split(' ')), CaseOf(Scenario.Fix));

        Assert.All(result.Samples, sample => Assert.True(sample.FirstMs >= 30, $"{sample}"));
    }

    [Theory]
    [InlineData("on-save total=40")]
    [InlineData("on-save nameless total=40")]
    [InlineData("watch=**/*.{py,pyi} total=40")]
    public async Task A_check_on_saving_reads_the_edit_from_disk_and_the_file_is_put_back(string script)
    {
        var file = Folder.Write("a.py", Scripted.Document);

        var result = await OkAsync(SubjectOf(script.Split(' ')) with { OwnsWorkspace = true }, CaseOf(Scenario.Save));

        Assert.True(result.TotalMs.Low >= 40);
        Assert.Equal(Scripted.Document, File.ReadAllText(file));
    }

    [Theory]
    [InlineData("follows-others decoys first=30")]
    [InlineData("follows-others nameless first=30")]
    [InlineData("no-push offer-pull inter-file follows-others total=30")]
    [InlineData("no-push offer-pull follows-others refresh=30")]
    public async Task A_removed_definition_ends_with_the_error_in_the_other_file(string script) =>
        Assert.True((await OkAsync(SubjectOf(script.Split(' ')), Dependent)).FirstMs.Low >= 30);

    [Theory]
    [InlineData(Scenario.Type, "nameless", "cannot be told from an earlier key's")]
    [InlineData(Scenario.Save, "first=1", "does not ask to be told of saving")]
    [InlineData(Scenario.Dependent, "first=1", "another open file")]
    [InlineData(Scenario.Dependent, "no-push offer-pull follows-others", "no editor would ask")]
    [InlineData(Scenario.Save, "watch=**/*.rs", "does not ask to be told of saving")]
    [InlineData(Scenario.Edit, "sync=0", "its sync kind is None")]
    public async Task A_scenario_that_a_subject_cannot_take_part_in_is_said_to_be_so(
        Scenario scenario,
        string script,
        string reason
    )
    {
        var subject = SubjectOf(script.Split(' ')) with
        {
            OwnsWorkspace = true,
            Times = new SubjectTimes { Timeout = TimeSpan.FromHours(1), IdleTimeout = TimeSpan.FromSeconds(2) },
        };

        var (result, _) = await MeasureAsync(subject, Dependent with { Scenario = scenario });

        Assert.Equal(CaseStatus.Unsupported, result.Status);
        Assert.Contains(reason, result.Detail, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Other_documents_are_open_meanwhile()
    {
        var document = CaseOf().Document with { AlsoOpen = [new("other.py", "python", "x = 1\n")] };

        await OkAsync(SubjectOf("log=log.jsonl"), CaseOf() with { Document = document });

        var methods = File.ReadLines(Folder.PathOf("log.jsonl"))
            .Where(line => line.Contains("other.py", StringComparison.Ordinal))
            .Select(line => (string)JsonNode.Parse(line)["method"]);
        Assert.Equal(["textDocument/didOpen", "textDocument/didClose"], methods);
    }

    [Fact]
    public void Blank_is_the_longest_gap_of_any_one_untouched_error()
    {
        var screen = new Screen(
            new Expectation(
                "m",
                new HashSet<int>(),
                ByName: true,
                [new(1, null, IsOwn: false), new(2, null, IsOwn: false)]
            ),
            wasShowing: true
        );
        foreach (
            var (ms, lines) in new (int, int[])[]
            {
                (10, [1]),
                (20, []),
                (50, [2]),
                (55, [1, 2]),
                (60, [1]),
                (70, [1, 2]),
            }
        )
        {
            screen.Show(
                ms * Stopwatch.Frequency / 1000,
                [.. lines.Select(line => new Diagnostic(line, 0, true, null, ""))]
            );
        }

        Assert.Equal(40, screen.Blank.Value.TotalMilliseconds, 3);
    }

    [Theory]
    [InlineData("decoys total=300", true)]
    [InlineData("no-push offer-pull total=10", false)]
    public async Task A_server_that_blanks_its_list_flickers(string script, bool flickers) =>
        Assert.Equal(flickers, (await OkAsync(SubjectOf(script.Split(' ')), CaseOf())).BlankMs.High > 0);

    private static async Task<CaseResult> OkAsync(Subject subject, Case measured)
    {
        var result = Assert.Single((await MeasureAsync([subject], [measured], Twice)).ResultsOf(measured));
        AssertOk(result);
        return result;
    }
}
