using System.Text.Json;
using System.Text.Json.Nodes;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

/// <summary>Counted work through the commands, on a Node server whose work is known.</summary>
public sealed class WorkTests
{
    internal static readonly string[] Work = ["--filter", EditCase, "--measure", "work"];

    [SkippableFact]
    public async Task Two_percent_is_found_with_its_function_and_equal_work_is_the_same()
    {
        using var project = OnNode();
        var first = await project.CommitAsync("extra=0");
        await project.CommitAsync("extra=0");
        await project.CommitAsync("extra=2");

        var same = await project.Folder.FlydiagAsync(["compare", first, "HEAD^", .. Work]);
        var more = await project.JsonAsync(1, ["compare", first, "HEAD", .. Work, "--markdown", "reports/pr.md"]);

        Assert.Equal(0, same.ExitCode);
        Assert.Matches("^No change beyond 1% in .* of work", same.StandardOutput);
        Assert.DoesNotContain("The work of", same.StandardOutput);
        var work = VerdictOn(more, "work");
        var grown = work["grew"].AsArray().Single();
        Assert.InRange((double)work["ratio"]["median"], 1.019, 1.021);
        Assert.Equal(
            ("server.planted", "server.cjs", 11),
            ((string)grown["function"], (string)grown["file"], (int)grown["line"])
        );
        Assert.Contains("server.planted", File.ReadAllText(project.Folder.PathOf("reports/pr.md")));
        Assert.Null(VerdictOn(more, "total"));
        Assert.True((double)work["rough_times"]["head_ms"] > 0);
    }

    [SkippableFact]
    public async Task A_slowdown_that_the_count_misses_fails_by_time()
    {
        using var project = OnNode();
        await project.CommitAsync("wait=0");
        await project.CommitAsync("wait=100");

        var missed = await project.JsonAsync(1, ["compare", "HEAD^", "HEAD", .. Work]);

        Assert.Equal("same", (string)VerdictOn(missed, "work")["verdict"]);
        Assert.Equal("slower", (string)VerdictOn(missed, "total")["verdict"]);
        Assert.StartsWith("the count missed this change", (string)VerdictOn(missed, "total")["detail"]);
    }

    [SkippableFact]
    public async Task Counting_takes_the_smallest_case_first_and_stops_with_the_budget()
    {
        using var project = WithLargerFileFirst();
        await project.CommitAsync("wait=100");

        var result = await project.Folder.FlydiagAsync(
            "compare",
            "HEAD",
            "HEAD",
            "--measure",
            "work",
            "--filter",
            "*/edit",
            "--budget",
            "0.1",
            "--json"
        );

        var comparison = Json(result, 3);
        Assert.Equal("same", (string)VerdictOn(comparison, "work")["verdict"]);
        Assert.Contains($"mine, case 1 of 2: {EditCase}", result.StandardError);
        Assert.Contains("mine on large.py/edit: was not counted", result.StandardError);
    }

    [SkippableFact]
    public async Task An_interrupted_comparison_prints_the_counts_that_it_has()
    {
        using var project = WithLargerFileFirst();
        await project.CommitAsync("wait=0");

        var output = await project.InterruptAsync(
            ["compare", "HEAD", "HEAD", "--measure", "work", "--filter", "*/edit"],
            at: "checking the counts"
        );

        Assert.Contains("The comparison was interrupted", output);
        Assert.Matches($"{EditCase} +work +[0-9.]+ million", output);
    }

    private static ScriptedProject WithLargerFileFirst()
    {
        var project = OnNode("[[file]]\npath = 'large.py'\nlanguage = 'python'\nline = 3\ninsert = '{marker}'");
        project.Folder.Write("large.py", string.Concat(Enumerable.Repeat("x = 1\n", 500)));
        return project;
    }

    [SkippableFact]
    public async Task By_default_both_are_measured_and_only_time_gates()
    {
        using var project = OnNode();
        await project.CommitAsync("wait=30");
        await project.CommitAsync("wait=30 extra=3");

        var both = await project.JsonAsync(0, "compare", "HEAD^", "HEAD", "--filter", EditCase, "--budget", "1");

        Assert.Equal(
            ("slower", false),
            ((string)VerdictOn(both, "work")["verdict"], (bool)VerdictOn(both, "work")["gated"])
        );
        Assert.InRange((double)VerdictOn(both, "total")["base"], 30, 10_000);
    }

    [SkippableFact]
    public async Task Every_command_counts_both_sides_so_a_change_outside_blames_neither()
    {
        using var project = OnNode();
        using var outside = new ScratchFolder();
        var script = outside.Write("script.txt", "extra=0");
        var server = project.Folder.PathOf("server.cjs");
        File.WriteAllText(
            server,
            File.ReadAllText(server).Replace("\"script.txt\"", JsonSerializer.Serialize(script))
                + $"if (/count-agent/.test(process.env.NODE_OPTIONS)) "
                + $"fs.appendFileSync({JsonSerializer.Serialize(outside.PathOf("launches"))}, 'x');"
        );
        await project.CommitAsync("");
        project.Folder.Write("notes.txt", "uncommitted");

        var launches = new List<long>();
        foreach (var extra in new[] { 0, 5 })
        {
            outside.Write("script.txt", $"extra={extra}");
            outside.Write("launches", "");
            await project.JsonAsync(0, ["compare", "HEAD", .. Work]);
            launches.Add(new FileInfo(outside.PathOf("launches")).Length);
        }

        Assert.Equal([4, 4], launches);
    }

    [SkippableFact]
    public async Task A_subject_that_cannot_be_counted_says_why_and_fails_only_where_work_was_asked_for()
    {
        using var project = OnNode();
        project.Folder.Write("start.sh", "unset NODE_OPTIONS; exec node server.cjs");
        project.Replace("command", "['sh', 'start.sh']");
        await project.CommitAsync("wait=5");

        var asked = await project.Folder.FlydiagAsync(["run", .. Work]);
        var compared = await project.Folder.FlydiagAsync(["compare", "HEAD", "HEAD", .. Work]);
        var timed = await project.JsonAsync(
            0,
            "run",
            "--filter",
            EditCase,
            "--measure",
            "both",
            "--launches",
            "1",
            "--rounds",
            "2"
        );

        Assert.Equal((3, 3), (asked.ExitCode, compared.ExitCode));
        Assert.Contains("cannot be counted: ", asked.StandardError);
        Assert.Contains("cannot be counted: ", compared.StandardError);
        Assert.StartsWith("The work of mine cannot be counted: ", (string)timed["notes"][0]);
        Assert.InRange((double)timed["results"][0]["total_ms"]["median"], 5, 10_000);
    }
}

public sealed class WorkHistoryTests
{
    private static readonly string[] Work = WorkTests.Work;

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task A_night_by_work_names_a_small_step_and_a_slowdown_that_the_count_missed_each_once()
    {
        using var project = OnNode();
        await project.CommitAsync("wait=20");
        await project.JsonAsync(0, ["nightly", .. Work]);
        var slow = await project.CommitAsync("wait=90");
        var busy = await project.CommitAsync("wait=90 extra=2");

        var counted = await project.JsonAsync(1, ["nightly", "--no-profile", .. Work]);
        await project.CommitAsync("wait=90 extra=2");
        var timed = await project.JsonAsync(
            0,
            "nightly",
            "--filter",
            EditCase,
            "--launches",
            "1",
            "--rounds",
            "4",
            "--no-profile"
        );

        Assert.Equal([busy], Culprits(counted, "work"));
        Assert.Equal([slow], Culprits(counted, "total"));
        Assert.Empty(Culprits(timed, "total"));
        Assert.Empty(Culprits(timed, "work"));

        static IEnumerable<string> Culprits(JsonNode night, string metric) =>
            night["changes"]
                .AsArray()
                .Where(one => (string)one["metric"] == metric)
                .Select(one => (string)one["culprit"]);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Bisect_by_work_finds_a_step_and_a_crash()
    {
        using var project = OnNode();
        var good = await project.CommitAsync("extra=0");
        var culprit = await project.CommitAsync("extra=4");
        await project.CommitAsync("extra=4");
        var crashing = await project.CommitAsync("crash");

        var step = await project.Folder.FlydiagAsync(["bisect", good, "HEAD^", .. Work]);
        var crash = await project.JsonAsync(1, ["bisect", "HEAD^^", "HEAD", .. Work]);

        Assert.Equal(1, step.ExitCode);
        Assert.StartsWith($"This commit is to blame:\n  {culprit}", step.StandardOutput);
        Assert.Contains("server.planted (server.cjs:11)", step.StandardOutput);
        Assert.Equal(crashing, (string)crash["commit"]);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Bisect_follows_time_where_the_commit_that_raised_the_count_is_not_the_slow_one()
    {
        using var project = OnNode();
        var good = await project.CommitAsync("wait=60");
        await project.CommitAsync("wait=60 extra=200");
        var slow = await project.CommitAsync("wait=130 extra=200");

        var found = await project.JsonAsync(1, ["bisect", good, "HEAD", "--no-profile", .. Work]);

        Assert.Equal(slow, (string)found["commit"]);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task A_backfill_by_work_tells_of_a_slowdown_that_the_count_missed()
    {
        using var project = OnNode();
        await project.CommitAsync("wait=0");
        var slow = await project.CommitAsync("wait=100");

        var filled = await project.Folder.FlydiagAsync(["backfill", "HEAD", .. Work]);

        Assert.Matches(
            $"Regression: .* total .*the count missed this change.*caused by {slow[..8]}",
            filled.StandardError
        );
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Counts_are_backfilled_charted_exported_and_imported_again()
    {
        using var project = OnNode();
        await project.CommitAsync("extra=0");
        await project.CommitAsync("extra=10");

        var filled = await project.JsonAsync(0, ["backfill", "HEAD", .. Work]);
        var again = await project.JsonAsync(0, ["backfill", "HEAD", .. Work]);
        var picture = await project.Folder.FlydiagAsync("report", "--series", EditCase);
        await project.Folder.FlydiagAsync("export", "--format", "csv", "--output", "reports/all.csv");
        await project.Folder.FlydiagAsync("import", "reports/all.csv", "--reports", "reports/copy");
        var tracked = await project.Folder.FlydiagAsync("export", "--format", "bencher", "--reports", "reports/copy");

        var work = filled["runs"]
            .AsArray()
            .Select(run => (double)run["results"][0]["metrics"]["work"]["median"])
            .ToList();
        Assert.InRange(work[1] / work[0], 1.098, 1.102);
        Assert.Equal(2, (int)again["skipped"]);
        Assert.Contains("Total work of mine", File.ReadAllText(picture.StandardOutput.Trim()));
        Assert.Equal(
            work[1],
            (double)JsonNode.Parse(tracked.StandardOutput)[$"mine {EditCase} work"]["count"]["value"]
        );
    }
}
