using CliWrap.Buffered;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Cli.Tests;

public sealed class RunTests : IDisposable
{
    private static readonly string[] Briefly = ["--launches", "1", "--rounds", "2"];

    private readonly ScriptedProject project = new();

    private RunStore Store => new(project.Folder.PathOf("reports"), Assert.Fail);

    public void Dispose() => project.Dispose();

    [Fact]
    public async Task The_built_in_pipelines_are_measured_and_charted_without_git()
    {
        using var empty = new ScratchFolder();

        var json = ScriptedProject.Json(
            await empty.FlydiagAsync(["run", "--filter", "csharp/plain/100/*", "--json", .. Briefly]),
            0
        );

        var results = json["results"].AsArray();
        Assert.Equal("no-git", (string)json["commit"]);
        Assert.Equal(
            [
                "per-element csharp/plain/100/open",
                "file-scoped csharp/plain/100/open",
                "per-element csharp/plain/100/edit",
                "file-scoped csharp/plain/100/edit",
            ],
            results.Select(result => $"{result["subject"]} {result["case"]}")
        );
        Assert.All(results, result =>
        {
            Assert.Equal(("ok", 2), ((string)result["status"], (int)result["samples"]));
            Assert.InRange((double)result["first_ms"]["median"], 0.001, (double)result["total_ms"]["median"]);
            Assert.True((double)result["attribution"]["phases_ms"]["analysis"] > 0);
        });
        Assert.NotNull(results[1]["first_ratio"]);
        Assert.NotEmpty(Directory.GetFiles(empty.PathOf("reports/commits/no-git"), "*.png"));
        Assert.True(File.Exists(empty.PathOf("reports/index.html")));
    }

    [Fact]
    public async Task A_dirty_tree_is_marked_and_the_users_file_is_left_alone()
    {
        var commit = await project.CommitAsync(ScriptedProject.Taking(2), "Say <b>what</b> changed");

        var clean = await project.JsonAsync(0, ["run", .. Briefly]);
        var again = await project.JsonAsync(0, ["run", .. Briefly]);
        project.Folder.Write("new-source.txt", "");
        var dirty = await project.JsonAsync(0, ["run", .. Briefly]);

        Assert.Equal([false, false, true], new[] { clean, again, dirty }.Select(json => (bool)json["dirty"]));
        Assert.Equal(["Say <b>what</b> changed"], Store.Load(commit).Select(run => run.Commit.Title).Distinct());
        Assert.Equal(Scripted.Document, File.ReadAllText(project.Folder.PathOf("sample.py")));
    }

    [Fact]
    public async Task A_failed_case_has_a_status_and_no_time_and_the_exit_code_is_3()
    {
        project.Folder.Write("script.txt", "fault=crash");

        var result = await project.Folder.FlydiagAsync(["run", "--json", "--trace", .. Briefly]);

        Assert.All(ScriptedProject.Json(result, 3)["results"].AsArray(), failed =>
            Assert.Equal(("crashed", null), ((string)failed["status"], failed["first_ms"]))
        );
        Assert.Contains("exited with code 7\n  | about to crash", result.StandardError, StringComparison.Ordinal);
        Assert.Equal(
            2,
            Directory
                .GetFiles(project.Folder.PathOf("reports/traces"), "mine.*.jsonl", SearchOption.AllDirectories)
                .Length
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Two_shards_merged_by_copying_give_the_cases_of_one_run()
    {
        File.AppendAllText(
            project.Folder.PathOf("flydiag.toml"),
            "\n[[file]]\npath = 'script.txt'\nlanguage = 'python'\nline = 1\ninsert = '{marker}'\n"
        );
        var commit = await project.CommitAsync(ScriptedProject.Taking(2));
        using var elsewhere = new ScratchFolder();

        var whole = await project.JsonAsync(0, ["run", "--reports", elsewhere.PathOf("whole"), .. Briefly]);
        await project.JsonAsync(0, ["run", "--shard", "1/2", .. Briefly]);
        await project.JsonAsync(0, ["run", "--shard", "2/2", "--reports", elsewhere.PathOf("second"), .. Briefly]);
        await project.Folder.RunAsync("cp", "-R", elsewhere.PathOf("second/runs"), "reports/");

        Assert.Equal([2, 2], Store.Load(commit).Select(run => run.Results.Count));
        Assert.Equal(
            whole["results"].AsArray().Select(result => $"{result["case"]} {result["fingerprint"]}").Order(),
            Store
                .Load(commit)
                .SelectMany(run => run.Results)
                .Select(result => $"{result.Case} {result.Fingerprint}")
                .Order()
        );
        Assert.Equal(0, (await project.Folder.FlydiagAsync("report")).ExitCode);
        var page = File.ReadAllText(project.Folder.PathOf($"reports/commits/{commit}/index.html"));
        Assert.All(whole["results"].AsArray(), result =>
            Assert.Contains((string)result["case"], page, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Ctrl_C_keeps_the_finished_cases_and_leaves_no_child()
    {
        File.AppendAllText(
            project.Folder.PathOf("flydiag.toml"),
            "\n[[file]]\npath = 'stuck.py'\nlanguage = 'python'\nline = 1\ninsert = '{marker}'\n"
        );
        project.Folder.Write("stuck.py", "poison\n\n\n");
        project.Folder.Write(
            "script.txt",
            $"{ScriptedProject.Taking(2)} fault=freeze fault-in=poison child=pids log=log.jsonl"
        );

        // A test run that a shell started in the background ignores SIGINT, and so would its children.
        string[] heeding = OperatingSystem.IsLinux() ? ["--default-signal=INT"] : [];
        var running = project
            .Folder.Command("env", [.. heeding, "dotnet", ScratchFolder.FlydiagAssembly, "run", .. Briefly])
            .ExecuteBufferedAsync();
        var log = project.Folder.PathOf("log.jsonl");
        while (
            !running.Task.IsCompleted
            && !(File.Exists(log) && File.ReadAllText(log).Contains("poison", StringComparison.Ordinal))
        )
        {
            await Task.Delay(50);
        }

        await project.Folder.RunAsync("/bin/sh", "-c", $"kill -INT {running.ProcessId}");

        Assert.Equal(130, (await running).ExitCode);
        var run = Assert.Single(Store.Load("no-git"));
        Assert.True(run.Partial);
        Assert.Equal(
            [("sample.py/open", CaseStatus.Ok), ("sample.py/edit", CaseStatus.Ok)],
            run.Results.Select(result => (result.Case, result.Status))
        );
        Assert.Empty(Scripted.Survivors(project.Folder.PathOf("pids")));
    }

    [Fact]
    public async Task Piped_output_is_plain_and_the_same_in_any_locale()
    {
        project.Folder.Write("script.txt", ScriptedProject.Taking(2));
        project.Folder.Environment["LC_ALL"] = "de_DE.UTF-8";

        var result = await project.Folder.FlydiagAsync(["run", .. Briefly]);

        Assert.Matches(@"sample\.py/edit +mine +\d+\.\d+ \(\d+\.\d+–\d+", result.StandardOutput);
        Assert.Matches(@"\[ *\d+%\] launch 1/1 sample\.py/edit, about \d+ s left", result.StandardError);
        Assert.DoesNotContain('\e', result.StandardOutput + result.StandardError);
        Assert.All(Store.Load("no-git")[0].Results.SelectMany(one => one.Samples), sample =>
            Assert.InRange(sample.TotalMs, 2, 5000)
        );
    }

    [Fact]
    public async Task Doctor_says_what_each_subject_does()
    {
        project.Folder.Write("script.txt", "full-sync versions nameless");

        var found = (await project.JsonAsync(0, "doctor"))["subjects"][0]["found"];

        Assert.Equal(
            ("full", "push", true, false),
            (
                (string)found["info"]["sync"],
                (string)found["info"]["diagnostics"],
                (bool)found["sends_versions"],
                (bool)found["names_errors"]
            )
        );
        project.Folder.Write("broken", "");
        Assert.Equal("unbuilt", (string)(await project.JsonAsync(3, "doctor"))["subjects"][0]["failure"]["status"]);
    }
}
