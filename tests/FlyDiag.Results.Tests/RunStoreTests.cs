using CsCheck;
using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Results.Tests;

public sealed class RunStoreTests : IDisposable
{
    private static readonly CaseResult Detailed = Runs.Timed(20.5) with
    {
        FirstMs = new Estimate(1.5, 1.25, 1.75),
        StderrTail = "a\nb",
        Attribution = new Attribution(
            new Dictionary<string, double> { ["parse"] = 1 },
            new Dictionary<string, double>(),
            new Dictionary<string, double> { ["MyAnalyzer"] = 2 }
        ),
        Timeline = [new TimelinePoint(1.5, 1)],
        Samples = [new Sample(0, 0, 1, true, null, 0.1 + 0.2), new Sample(1, 2, 0, false, 1.5, 20.5, 1e-7)],
    };

    private readonly ScratchFolder folder = new();
    private readonly List<string> warnings = [];
    private readonly RunStore store;

    public RunStoreTests() => store = new RunStore(folder.PathOf("reports"), warnings.Add);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_run_loads_as_it_was_saved()
    {
        var run = Runs.Of(Runs.Commit(1), Detailed, Runs.Failed("other")) with { Partial = true, Shard = "1/2" };

        var saved = store.Save(run);

        Assert.Equal(folder.PathOf($"reports/runs/c1/{run.Id}"), saved);
        Assert.Equal(
            ["run.json", "samples.csv"],
            Directory.GetFiles(store.Root, "*", SearchOption.AllDirectories).Select(Path.GetFileName).Order()
        );
        var loaded = Assert.Single(store.Load("c1"));
        Assert.Equal(Runs.Json(run), Runs.Json(loaded));
        Assert.Equal(Detailed.Samples, loaded.Results[0].Samples);
        Assert.Empty(warnings);
    }

    [Fact]
    public void Summaries_come_oldest_first_without_the_bulk()
    {
        var (older, newer) = (Runs.Of(Runs.Commit(2), Detailed), Runs.Of(Runs.Commit(1), Detailed));
        store.Save(newer);
        store.Save(older);

        var summaries = store.LoadSummaries();

        Assert.Equal([older.Id, newer.Id], summaries.Select(run => run.Id));
        Assert.Equal(
            Runs.Json(Detailed with { Timeline = [], Attribution = null, StderrTail = null }),
            Runs.Json(summaries[0].Results[0])
        );
        Assert.Equal(["c1", "c2"], store.Commits());
    }

    [Fact]
    public void Samples_find_their_result_whatever_it_is_called() =>
        Gen.Select(Runs.AwkwardText, Runs.AwkwardText)
            .Check(names =>
            {
                var run = Runs.Of(Runs.Commit(1), Detailed with { Subject = names.Item1, Case = names.Item2 });
                Assert.Equal(Detailed.Samples, SamplesCsv.Attach(run, SamplesCsv.Write(run)).Results[0].Samples);
            });

    [Fact]
    public void A_stored_run_is_never_replaced()
    {
        var run = Runs.Of(Runs.Commit(1), Runs.Timed(1));
        store.Save(run);

        Assert.Throws<InputException>(() => store.Save(run with { Results = [Runs.Timed(2)] }));

        Assert.Equal(1, Assert.Single(store.Load("c1")).Results[0].TotalMs.Median);
        Assert.Single(Directory.GetDirectories(folder.PathOf("reports/runs")));
    }

    [Fact]
    public async Task Writers_at_once_lose_nothing_and_a_reader_sees_only_whole_runs()
    {
        var writing = Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(_ =>
                    Task.Run(() =>
                    {
                        for (var count = 0; count < 10; count++)
                        {
                            new RunStore(store.Root, Assert.Fail).Save(Runs.Of(Runs.Commit(1), Detailed));
                        }
                    })
                )
        );
        while (!writing.IsCompleted)
        {
            Assert.All(store.Load("c1"), run => Assert.Equal(2, run.Results[0].Samples.Count));
        }

        await writing;
        Assert.Equal(40, store.Load("c1").Count);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("\"results\": [", "\"results\": [null,")]
    [InlineData("\"results\"", "\"other\"")]
    [InlineData("\"format_version\": 1", "\"format_version\": \"one\"")]
    [InlineData("\"median\":20.5,", "")]
    [InlineData("\"median\":20.5", "\"median\":-1")]
    [InlineData("\"median\":20.5", "\"median\":1e999")]
    [InlineData("\"status\":\"ok\"", "\"status\":\"splendid\"")]
    [InlineData("\"subject\":\"subject\"", "\"subject\":null")]
    [InlineData("\"id\":\"c1\"", "\"id\":\"../../outside\"")]
    [InlineData("\"id\":\"c1\"", "\"id\":\"c7\"")]
    [InlineData("\"parents\":[\"c0\"]", "\"parents\":[null]")]
    [InlineData("]\n}", "")]
    public void A_damaged_run_is_named_once_and_left_while_the_rest_load(string good, string bad)
    {
        var path = Edit(store.Save(Runs.Of(Runs.Commit(1), Detailed)), "run.json", good, bad);
        var damaged = File.ReadAllText(path);
        var sound = Runs.Of(Runs.Commit(1), Detailed);
        store.Save(sound);

        Assert.Equal(sound.Id, Assert.Single(store.LoadSummaries()).Id);
        Assert.Equal(sound.Id, Assert.Single(store.Load("c1")).Id);

        Assert.Contains(path, Assert.Single(warnings));
        Assert.Equal(damaged, File.ReadAllText(path));
    }

    [Theory]
    [InlineData("E-07,\n", "")]
    [InlineData(",20.5,", ",NaN,")]
    [InlineData(",20.5,", ",")]
    [InlineData("warmup", "other")]
    [InlineData("false", "\"")]
    [InlineData("false", "\0")]
    public void Damaged_samples_cost_only_the_samples(string good, string bad)
    {
        var path = Edit(store.Save(Runs.Of(Runs.Commit(1), Detailed)), "samples.csv", good, bad);

        var result = Assert.Single(store.Load("c1")).Results[0];

        Assert.Equal(Detailed.TotalMs, result.TotalMs);
        Assert.Empty(result.Samples);
        Assert.Contains(path, Assert.Single(warnings));
    }

    [Theory]
    [InlineData("run.json")]
    [InlineData("samples.csv")]
    public void No_damage_to_a_file_stops_the_others_from_loading(string name)
    {
        var path = Path.Combine(store.Save(Runs.Of(Runs.Commit(1), Detailed)), name);
        var whole = File.ReadAllBytes(path);
        var sound = Runs.Of(Runs.Commit(1), Detailed);
        store.Save(sound);

        // The first 22 bytes of run.json hold its version, and a higher one is rightly refused.
        Gen.Select(Gen.Int[23, whole.Length - 1], Gen.Byte, Gen.Bool)
            .Check(damage =>
            {
                var (at, replacement, truncate) = damage;
                File.WriteAllBytes(
                    path,
                    truncate ? whole[..(at - 23)] : [.. whole[..at], replacement, .. whole[(at + 1)..]]
                );
                Assert.Contains(store.Load("c1"), run => run.Id == sound.Id);
            });
        File.Delete(path);
        Assert.Contains(store.Load("c1"), run => run.Id == sound.Id);
    }

    [Fact]
    public void A_newer_format_is_refused_even_where_nothing_else_in_it_can_be_read()
    {
        store.Save(Runs.Of(Runs.Commit(1), Detailed));
        var path = folder.Write(
            "reports/runs/c1/later/run.json",
            """{"results": {"format_version": 1}, "format_version": 2}"""
        );

        Assert.StartsWith($"{path}: written in format 2", Assert.Throws<InputException>(store.LoadSummaries).Message);
        Assert.Throws<InputException>(() => store.Load("c1"));
    }

    [Fact]
    public void Unknown_fields_and_a_checkout_with_windows_line_ends_are_read()
    {
        var saved = store.Save(Runs.Of(Runs.Commit(1), Detailed));
        Edit(saved, "run.json", "\"subject\":", "\"energy\":{\"joules\":[1]},\"subject\":");
        Edit(saved, "run.json", "{\n", "\uFEFF{\r\n");
        Edit(saved, "samples.csv", "\n", ",extra\r\n");

        Assert.Equal(Detailed.Samples, Assert.Single(store.Load("c1")).Results[0].Samples);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("..")]
    [InlineData("../../outside")]
    [InlineData("..\\outside")]
    [InlineData("/outside")]
    [InlineData("C:outside")]
    [InlineData("--option")]
    [InlineData("nul")]
    [InlineData("a\n")]
    [InlineData("")]
    public void An_id_cannot_name_a_path(string id)
    {
        var run = Runs.Of(Runs.Commit(1), Detailed);

        Assert.Throws<InputException>(() => store.Save(run with { Id = id }));
        Assert.Throws<InputException>(() => store.Save(run with { Commit = new CommitInfo { Id = id } }));
        Assert.Throws<InputException>(() => store.Load(id));
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    [Fact]
    public void What_a_kill_left_behind_is_ignored_and_later_swept()
    {
        var recent = Path.GetDirectoryName(folder.Write("reports/runs/.staging-1/samples.csv", "subj"));
        var old = Path.GetDirectoryName(folder.Write("reports/runs/.staging-2/samples.csv", "subj"));
        Directory.SetLastWriteTimeUtc(old, DateTime.UtcNow.AddDays(-2));
        Directory.CreateDirectory(folder.PathOf("reports/runs/c1"));

        store.EnsureWritable();

        Assert.Empty(store.Commits());
        Assert.Empty(store.LoadSummaries());
        Assert.Empty(warnings);
        Assert.True(Directory.Exists(recent));
        Assert.False(Directory.Exists(old));
    }

    [Fact]
    public void A_reports_folder_that_cannot_be_made_is_refused_before_measuring()
    {
        folder.Write("reports", "a file");

        Assert.StartsWith(
            $"cannot store a run in {store.Root}",
            Assert.Throws<InputException>(store.EnsureWritable).Message
        );
    }

    [Fact]
    public void Every_stored_run_of_format_1_still_loads()
    {
        var fixtures = Directory.GetFiles(
            Checkout.PathOf("tests/FlyDiag.Results.Tests/Fixtures"),
            "run.json",
            SearchOption.AllDirectories
        );
        Assert.NotEmpty(fixtures);
        foreach (var path in fixtures)
        {
            var summary = RunJson.Read(File.ReadAllBytes(path), path, summary: true);
            folder.Write($"reports/runs/{summary.Commit.Id}/{summary.Id}/run.json", File.ReadAllText(path));
            folder.Write(
                $"reports/runs/{summary.Commit.Id}/{summary.Id}/samples.csv",
                File.ReadAllText(Path.Combine(Path.GetDirectoryName(path), "samples.csv"))
            );

            var timed = store
                .Load(summary.Commit.Id)
                .Single(run => run.Id == summary.Id)
                .Results.Where(result => result.Status == CaseStatus.Ok)
                .ToList();

            Assert.NotEmpty(timed);
            Assert.All(timed, result =>
            {
                var totals = result.Samples.Where(sample => !sample.Warmup).Select(sample => sample.TotalMs).ToList();
                Assert.Equal(result.SampleCount, totals.Count);
                Assert.InRange(result.TotalMs.Median, totals.Min(), totals.Max());
            });
        }

        Assert.Empty(warnings);
    }

    [Fact]
    public void A_redrawn_file_is_replaced_whole_or_not_at_all()
    {
        var path = folder.PathOf("pages/index.html");
        AtomicFile.Write(path, "old");
        AtomicFile.Write(path, "né");
        Directory.CreateDirectory(folder.PathOf("pages/taken"));

        Assert.NotNull(Record.Exception(() => AtomicFile.Write(folder.PathOf("pages/taken"), "new")));

        Assert.Equal("né"u8.ToArray(), File.ReadAllBytes(path));
        Assert.Equal([path], Directory.GetFiles(folder.PathOf("pages")));
    }

    private static string Edit(string runFolder, string name, string old, string replacement)
    {
        var path = Path.Combine(runFolder, name);
        Assert.Contains(old, File.ReadAllText(path));
        File.WriteAllText(path, File.ReadAllText(path).Replace(old, replacement, StringComparison.Ordinal));
        return path;
    }
}
