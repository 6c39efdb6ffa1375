using System.Text.Json.Nodes;
using CsCheck;
using FlyDiag.Input;
using FlyDiag.Results.Exporting;
using FlyDiag.Results.Importing;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Tests;

public sealed class ImportTests : IDisposable
{
    private static readonly string Reports = Checkout.PathOf("tests/FlyDiag.Results.Tests/Fixtures/benchmarkdotnet");
    private static readonly string Pipelines = File.ReadAllText(
        Path.Combine(Reports, "Demo.PipelineBenchmarks-report-brief.json")
    );

    private static readonly ImportDefaults Here = new(Runs.Commit(7), Runs.Machine)
    {
        FindCommit = name => Task.FromResult(name is "main" or "1234" ? Runs.Commit(3) : null),
    };

    private readonly ScratchFolder folder = new();
    private readonly RunStore store;

    public ImportTests() => store = new RunStore(folder.PathOf("reports"), Assert.Fail);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void First_and_Total_of_the_pipeline_suite_become_one_result_of_the_samplers_case()
    {
        var run = Assert.Single(Import(folder.Write("report.json", Pipelines))).Run;

        var result = Assert.Single(run.Results);
        Assert.Equal((Engines.BenchmarkDotNet, "c7"), (run.Engine, run.Commit.Id));
        Assert.Equal(
            ("file-scoped", "csharp/file-suppressed/10000/edit", 10000, 3),
            (result.Subject, result.Case, result.Lines, result.SampleCount)
        );
        Assert.Equal(new Estimate(393.875 / 1e6, 93.3125 / 1e6, 4407.6875 / 1e6), result.FirstMs);
        Assert.Equal(4960.03125 / 1e6, result.TotalMs.Median);
        Assert.InRange(result.Attribution.Counters["allocated_bytes"], 20_000, 20_100);
        Assert.Equal(3, store.Load("c7").Single().Results[0].Samples.Count);
    }

    [Fact]
    public void First_alone_has_no_total_and_stays_in_its_series()
    {
        var alone = ResultOf(report => report["Benchmarks"].AsArray().RemoveAt(1));

        Assert.Equal((393.875 / 1e6, null), (alone.FirstMs.Median, alone.TotalMs));
        Assert.Equal(ResultOf(_ => { }).Fingerprint, alone.Fingerprint);
    }

    [Fact]
    public void A_pair_with_one_half_failed_is_a_failure()
    {
        var result = ResultOf(report => report["Benchmarks"][0]["Statistics"] = null);

        Assert.Equal((CaseStatus.Crashed, null, null), (result.Status, result.FirstMs, result.TotalMs));
    }

    [Fact]
    public void An_old_report_without_its_values_gives_its_median_and_range() =>
        Assert.Equal(
            ResultOf(_ => { }).FirstMs,
            ResultOf(report => report["Benchmarks"][0]["Statistics"].AsObject().Remove("OriginalValues")).FirstMs
        );

    [Theory]
    [InlineData("Job-ABCDEF(IterationCount=3)", "DefaultJob", true)]
    [InlineData("ShortRun(IterationCount=3, LaunchCount=1, WarmupCount=3)", "ShortRun", true)]
    [InlineData("Job-ABCDEF(Runtime=.NET 8.0, MaxIterationCount=9) [Text=(a=b)]", "Runtime=.NET 8.0", false)]
    [InlineData(".NET 8.0(Runtime=.NET 8.0) [N=1]", ".NET 8.0", false)]
    public void A_job_is_the_subject_and_only_settings_that_change_the_work_split_a_series(
        string job,
        string subject,
        bool joinsDefault
    )
    {
        CaseResult Under(string display) =>
            BenchmarkDotNetImport
                .Read(
                    "report.json",
                    $$$"""{"Benchmarks": [{"Type": "T", "Method": "M", "DisplayInfo": "T.M: {{{display}}}", "Statistics": {"Median": 1}}]}""",
                    Here
                )
                .Results.Single();

        Assert.Equal(
            (subject, "T.M", joinsDefault),
            (Under(job).Subject, Under(job).Case, Under(job).Fingerprint == Under("DefaultJob").Fingerprint)
        );
    }

    [Fact]
    public void A_folder_is_stored_once_with_each_job_and_each_failure()
    {
        Assert.Equal([true, true, true], Import(Reports).Select(run => run.IsNew));
        Assert.DoesNotContain(Import(Reports, Path.Combine(Reports, "Demo.Text-report-full.json")), run => run.IsNew);

        var results = store.Load("c7").SelectMany(run => run.Results).ToList();
        Assert.Equal(4, results.Count);
        Assert.Equal("Demo.Broken.Throws", results.Single(result => result.Status == CaseStatus.Crashed).Case);
        var texts = results.FindAll(result =>
            result.Case == "Demo.Text.Upper(Input: \"a rather long parameter, with a=b&c in it\")"
        );
        Assert.Equal([("One", 1), ("Three", 3)], texts.Select(result => (result.Subject, result.SampleCount)));
        Assert.All(texts, result => Assert.True(result is { FirstMs: null, TotalMs.Median: > 0 }));
    }

    [Theory]
    [InlineData("Intel Core i7-8700K CPU 3.70GHz", 2, "Linux Ubuntu 24.04", true)]
    [InlineData("Intel Core i7-8700K CPU 3.70GHz (Max: 4.70GHz)", 2, "Ubuntu 22.04", true)]
    [InlineData("Intel Core i7-9700K CPU 3.70GHz", 2, "Linux Ubuntu 24.04", false)]
    [InlineData("Intel Core i7-8700K CPU 3.70GHz", 12, "Linux Ubuntu 24.04", false)]
    [InlineData("Intel Core i7-8700K CPU 3.70GHz", 2, "Windows 11", false)]
    public void A_report_from_another_machine_keeps_that_machine(string cpu, int cores, string os, bool isHere)
    {
        var here = Runs.Machine with { Cpu = "Intel(R) Core(TM) i7-8700K CPU @ 3.70GHz" };

        Assert.Equal(
            isHere,
            BenchmarkDotNetMachine.Of(new(os, cpu, cores, ".NET 10.0.1", "X64"), here).Fingerprint == here.Fingerprint
        );
    }

    [Fact]
    public void A_report_or_a_table_saved_another_way_is_the_same_import()
    {
        Import(
            folder.Write("report.json", Pipelines),
            folder.Write("table.csv", "commit,name,value\nv1,café,1.5\nv2,café,1234.125")
        );

        SavedAs.Any.Check(saved =>
        {
            saved.Write(folder.PathOf("report.json"), Pipelines);
            saved.WriteTable(
                folder.PathOf("table.csv"),
                ["commit", "name", "value"],
                [
                    ["v1", "café", 1.5],
                    ["v2", "café", 1234.125],
                ]
            );

            Assert.Equal(
                [false, false, false],
                Import(folder.PathOf("report.json"), folder.PathOf("table.csv")).Select(run => run.IsNew)
            );
        });
    }

    [Fact]
    public void A_report_with_any_one_value_spoiled_is_read_or_refused()
    {
        var lines = Pipelines.Split('\n');
        Gen.Select(
                Gen.Int[0, lines.Length - 1],
                Gen.OneOf("null", "\"\"", "\"NaN\"", "-1", "1e308", "[]", "[null]", "{}", "\"\\ud800\"")
            )
            .Check(
                spoiled =>
                {
                    var text = string.Join(
                        '\n',
                        lines.Select(
                            (line, index) =>
                                index != spoiled.Item1
                                    ? line
                                    : $"{line[..(line.IndexOf(':', StringComparison.Ordinal) + 1)]}{spoiled.Item2},"
                        )
                    );
                    var failure = Record.Exception(() => Import(folder.Write("report.json", text)));

                    Assert.True(failure is null or InputException, $"{spoiled}: {failure}");
                },
                cases: 500
            );
    }

    [Fact]
    public void A_plain_table_keeps_its_order_pools_repeats_and_marks_missing_times()
    {
        Import(
            folder.Write(
                "table.csv",
                "commit,name,value,unit\nmain,a,1,s\nv9,a,2,ms\nv9,a,9000,us\nv9,a,3,ms\n1234,a,,\n../../out,a,4000000,ns"
            )
        );

        var series = History.From(store.LoadSummaries()).Series.Single();
        Assert.Equal(["Change 3", "v9", "1234", "../../out"], series.Points.Select(point => point.Commit.Title));
        Assert.Equal([1000, 3, null, 4], series.Points.Select(point => point.Value?.Median));
        Assert.Equal(
            (Engines.Csv, "m1", "a", CaseStatus.Crashed),
            (series.Key.Engine, series.Key.Machine, series.Key.Case, series.Points[2].Status)
        );
        Assert.Equal(
            ["reports", "table.csv"],
            Directory.GetFileSystemEntries(folder.Root).Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public void Dates_order_a_table_that_lists_the_newest_first()
    {
        Import(folder.Write("table.csv", "date,commit,value\n2026-02-01,new,2\n2026-01-31,old,1"));

        Assert.Equal(["old", "new"], History.From(store.LoadSummaries()).Commits.Select(commit => commit.Id));
    }

    [Fact]
    public void The_csv_export_comes_back_as_the_same_history_whatever_its_text() =>
        Gen.Select(Runs.AwkwardText.Array[4], Gen.Double[0, 1e6])
            .Check(
                input =>
                {
                    var (text, time) = input;
                    Run[] runs =
                    [
                        Runs.Of(
                            Runs.Commit(1) with
                            {
                                Title = text[0],
                                Remote = "https://example.com/a",
                            },
                            Runs.Timed(time, text[1], text[2]) with
                            {
                                FirstMs = new Estimate(0.125, 0, 1),
                                Lines = 100,
                            }
                        ),
                        Runs.Of(
                            Runs.Commit(2) with
                            {
                                Dirty = true,
                            },
                            Runs.Failed(text[1]) with
                            {
                                Detail = text[3],
                            }
                        ) with
                        {
                            Machine = Runs.Machine with { Fingerprint = "m2", Name = text[3] },
                            Partial = true,
                        },
                    ];

                    var back = CsvImport.ReadAsync("export.csv", CsvExport.Write(runs), Here).GetAwaiter().GetResult();

                    Assert.Equal(Runs.Json(runs), Runs.Json(back));
                },
                cases: 500
            );

    [Fact]
    public void An_export_is_not_stored_again_beside_the_runs_that_it_came_from()
    {
        var runs = Runs.Line(1, 2);
        store.Save(runs[0]);

        Assert.Equal([false, true], Import(folder.Write("export.csv", CsvExport.Write(runs))).Select(run => run.IsNew));
    }

    [Theory]
    [InlineData("bad.json", "", "not a BenchmarkDotNet report")]
    [InlineData("bad.json", "{\"runs\": []}", "lists no \"Benchmarks\"")]
    [InlineData("bad.json", "{\n\"Benchmarks\": [{\"Method\": ", "line 2")]
    [InlineData("bad.json", "{\"Benchmarks\": [{}]}", "neither \"Method\" nor \"FullName\"")]
    [InlineData("bad.csv", "name,speed\na,1", "no column of times")]
    [InlineData("bad.csv", "commit,value\na,1\n,2", "line 3: column 'commit' is empty")]
    [InlineData("bad.csv", "commit,value,date\na,1,01/02/2026", "only one way")]
    [InlineData("bad.csv", "name,value,unit\na,1,MB", "not a unit of time")]
    [InlineData("bad.csv", "name,value,status\na,1,great", "not a status")]
    [InlineData("bad.csv", "commit,run_id,parents,value\na,b,../../out,1", "not a plain name")]
    public void A_mistake_in_one_file_is_named_and_stores_nothing(string name, string text, string cause)
    {
        var message = Assert.Throws<InputException>(() => Import(Reports, folder.Write(name, text))).Message;

        Assert.StartsWith(folder.PathOf(name), message);
        Assert.Contains(cause, message);
        Assert.False(Directory.Exists(store.Root));
    }

    [Theory]
    [InlineData("N.C-report.csv", "Method,Job,Mean,Error\nRun,DefaultJob,\"2,500.0 ns\",3.1 ns", "N.C.Run", 0.0025)]
    [InlineData(
        "N.C-report.csv",
        "Method;Job;WarmupCount;Size;Mean\nRun;DefaultJob;Default;10;2.5 μs",
        "N.C.Run(Size: 10)",
        0.0025
    )]
    [InlineData("N.C-report.csv", "Method,Mean [us],Median [us]\nRun,9.5,2.5", "N.C.Run", 0.0025)]
    [InlineData("N.C-report.csv", "Method,Job,Mean,Error\nRun,DefaultJob,NA,NA", "N.C.Run", null)]
    [InlineData(
        "N.C-measurements.csv",
        "Target_Namespace,Target_Type,Target_Method,Job_Id,Params,Measurement_IterationStage,Measurement_Nanoseconds,"
            + "Measurement_Operations\nN,C,Run,DefaultJob,A=1&B=x,Warmup,90000,4\nN,C,Run,DefaultJob,A=1&B=x,Result,10000,4",
        "N.C.Run(A: 1, B: x)",
        0.0025
    )]
    [InlineData(
        "old-report-brief.json",
        "{\"HostEnvironmentInfo\": {\"ProcessorName\": {\"IsValueCreated\": true, \"Value\": \"A CPU\"}}, "
            + "\"Benchmarks\": [{\"Type\": \"C\", \"Method\": \"Run\", \"Statistics\": {\"N\": 1, \"Median\": 2500}}]}",
        "C.Run",
        0.0025
    )]
    public void Each_of_BenchmarkDotNets_files_gives_milliseconds(string name, string text, string measured, double? ms)
    {
        folder.Write($"results/{name}", text);

        var result = Assert.Single(Assert.Single(Import(folder.PathOf("results"))).Run.Results);

        Assert.Equal(
            ("DefaultJob", measured, ms is null ? CaseStatus.Crashed : CaseStatus.Ok),
            (result.Subject, result.Case, result.Status)
        );
        Assert.Equal(ms ?? 0, result.TotalMs?.Median ?? 0, 9);
    }

    [Fact]
    public void Rows_that_differ_in_a_text_are_not_pooled()
    {
        var refusal = Assert.Throws<InputException>(() =>
            Import(folder.Write("a.csv", "step,value\nread,1\nwrite,900"))
        );
        var samples = Import(folder.Write("b.csv", "try,at,value\n1,2026-01-01T10:00,1\n2,2026-01-01T10:01,3"));

        Assert.Contains("column 'step' has 'write' here and 'read' there", refusal.Message);
        Assert.Equal(2, Assert.Single(samples[0].Run.Results).SampleCount);
    }

    [Fact]
    public async Task A_report_that_an_earlier_commit_left_in_the_folder_is_skipped_and_named()
    {
        var stale = folder.Write("results/A-report.csv", "Method,Mean\nRun,2.51 ns");
        Import(folder.PathOf("results"));
        folder.Write("results/B-report.csv", "Method,Mean\nRun,7.25 ns");

        var imported = await Importer.ImportAsync(
            store,
            [folder.PathOf("results")],
            Here with
            {
                Commit = Runs.Commit(8),
            },
            default
        );

        Assert.Equal("B.Run", store.Load("c8").Single().Results.Single().Case);
        Assert.StartsWith($"{stale} is skipped: the very same figures are stored for c7", imported[0].Warning);
    }

    [Fact]
    public void Deep_nesting_is_refused() =>
        Assert.Contains(
            "depth",
            Assert
                .Throws<InputException>(() => Import(folder.Write("deep.json", "{\"a\":" + new string('[', 1_000_000))))
                .Message
        );

    private static CaseResult ResultOf(Action<JsonNode> change)
    {
        var report = JsonNode.Parse(Pipelines);
        change(report);
        return BenchmarkDotNetImport.Read("report.json", report.ToJsonString(), Here).Results.Single();
    }

    private IReadOnlyList<ImportedRun> Import(params string[] paths) =>
        Importer.ImportAsync(store, paths, Here, CancellationToken.None).GetAwaiter().GetResult();
}
