using System.Diagnostics;
using FlyDiag.Results.Importing;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows;

namespace FlyDiag.Cli.Tests;

/// <summary>Real faults in a real process, with <c>import</c> as the writer.</summary>
public sealed class NothingLostTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly RunStore store;

    public NothingLostTests() => store = new RunStore(folder.PathOf("reports"), Assert.Fail);

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_kill_during_a_write_leaves_only_whole_runs_and_the_import_can_be_finished()
    {
        const int commits = 60,
            samples = 200;
        var table = Table("table.csv", commits, samples);
        var runs = Directory.CreateDirectory(folder.PathOf("reports/runs"));
        int HalfWritten() => runs.GetDirectories(".staging-*").Length;

        // A kill can fall between two writes; one that leaves a staging folder did not.
        for (var attempt = 0; attempt < 15 && HalfWritten() < 2; attempt++)
        {
            var (stored, abandoned) = (store.Commits().Count, HalfWritten());
            using var import = Process.Start(
                new ProcessStartInfo("dotnet", [ScratchFolder.FlydiagAssembly, "import", table])
                {
                    WorkingDirectory = folder.Root,
                    RedirectStandardOutput = true,
                }
            );
            while (!import.HasExited && (store.Commits().Count == stored || HalfWritten() == abandoned))
            {
                Thread.Yield();
            }

            import.Kill();
            await import.WaitForExitAsync();
            Assert.All(store.Commits(), commit =>
                Assert.Equal(samples, store.Load(commit).Single().Results.Single().Samples.Count)
            );
        }

        Assert.NotEqual(0, HalfWritten());
        await ImportInProcessAsync(table);
        Assert.Equal(commits, store.LoadSummaries().Count);
    }

    [Fact]
    public async Task Two_processes_at_once_store_each_run_once()
    {
        Table("a.csv", commits: 3, samples: 5);
        Table("b.csv", commits: 3, samples: 6);

        var results = await Task.WhenAll(
            folder.FlydiagAsync("import", "a.csv"),
            folder.FlydiagAsync("import", "a.csv", "b.csv")
        );

        Assert.All(results, result => Assert.Equal((0, ""), (result.ExitCode, result.StandardError)));
        Assert.Equal(
            [5, 5, 5, 6, 6, 6],
            store.Commits().SelectMany(store.Load).Select(run => run.Results.Single().Samples.Count).Order()
        );
    }

    [SkippableFact]
    public async Task A_full_disk_is_named_and_changes_nothing()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "mounts a small disk with unshare");
        Directory.CreateDirectory(folder.PathOf("disk"));
        const string mount = "mount -t tmpfs -o size=64k small disk";
        Skip.IfNot(
            (await folder.RunAsync("sh", "-c", $"unshare -rm {mount}")).IsSuccess,
            "this user may not make a mount namespace"
        );

        await AssertRefusedAsync(
            "No space left",
            "unshare",
            "-rm",
            "sh",
            "-c",
            $"""
            {mount} && cp -r reports/. disk && dotnet "$0" import large.csv --reports disk
            status=$?; rm -r reports && cp -r disk reports; exit $status
            """
        );
    }

    [SkippableFact]
    public async Task A_limit_on_file_size_is_named_and_changes_nothing()
    {
        Skip.If(OperatingSystem.IsWindows(), "uses ulimit");

        // The runtime's write-xor-execute memory is a large file, which the limit would stop too.
        folder.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        await AssertRefusedAsync(
            "too large",
            "sh",
            "-c",
            """trap '' XFSZ; ulimit -f 64; dotnet "$0" import large.csv"""
        );
    }

    [Fact]
    public async Task A_damaged_run_is_named_while_the_rest_report_and_a_newer_one_stops_everything()
    {
        await ImportInProcessAsync(Table("table.csv", commits: 2, samples: 1));
        var damaged = folder.Write("reports/runs/v1/torn/run.json", """{"format_version": 1, "id": "to""");

        var lenient = await folder.FlydiagAsync("detect");
        folder.Write("reports/runs/v1/later/run.json", """{"format_version": 2}""");
        var refused = await folder.FlydiagAsync("export", "--format", "csv");

        Assert.Equal(
            (0, "Found 0 changes in 1 series over 2 commits."),
            (lenient.ExitCode, lenient.StandardOutput.Trim())
        );
        Assert.Contains(damaged, lenient.StandardError);
        Assert.True(File.Exists(damaged));
        Assert.Equal((2, ""), (refused.ExitCode, refused.StandardOutput));
        Assert.Contains("written in format 2", refused.StandardError);
    }

    private async Task AssertRefusedAsync(string cause, string program, params string[] arguments)
    {
        await ImportInProcessAsync(Table("small.csv", commits: 1, samples: 3));
        Table("large.csv", commits: 1, samples: 10_000);
        var before = Contents();

        var result = await folder.RunAsync(program, [.. arguments, ScratchFolder.FlydiagAssembly]);

        Assert.Equal(2, result.ExitCode);
        Assert.Matches($@"\Aflydiag: cannot store a run in .*{cause}.*\n\z", result.StandardError);
        Assert.Equal(before, Contents());
    }

    private List<string> Contents() =>
        [
            .. Directory
                .GetFileSystemEntries(store.Root, "*", SearchOption.AllDirectories)
                .Order()
                .Select(path => path + (File.Exists(path) ? File.ReadAllText(path) : "")),
        ];

    private Task<IReadOnlyList<ImportedRun>> ImportInProcessAsync(string table) =>
        Importer.ImportAsync(
            store,
            [table],
            new ImportDefaults(CommitInfo.None, ThisMachine.Describe()),
            CancellationToken.None
        );

    private string Table(string name, int commits, int samples) =>
        folder.Write(
            name,
            "commit,name,value\n"
                + string.Concat(
                    from commit in Enumerable.Range(0, commits)
                    from sample in Enumerable.Range(1, samples)
                    select $"v{commit},parse,{sample}\n"
                )
        );
}
