using System.Net.Sockets;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Tests;

/// <summary>Habits of real servers that once gave a wrong number with the status ok.</summary>
public class HabitTests : Bench
{
    [Fact]
    public async Task No_subject_finds_its_rivals_text_in_a_cache_on_disk()
    {
        var measured = CaseOf();
        var sampler = await MeasureAsync(
            [SubjectOf("total=60", "cache=."), SubjectOf("total=60.0", "cache=.")],
            [measured]
        );

        var samples = sampler.ResultsOf(measured).SelectMany(result => result.Samples).ToList();
        Assert.True(samples.Count >= 8);
        Assert.All(samples, sample => Assert.True(sample.TotalMs >= 60, $"{sample}"));
    }

    [Fact]
    public async Task A_slow_subject_does_not_share_a_quick_ones_warm_up_and_the_pairs_stay_whole()
    {
        var (slow, quick) = (SubjectOf("offer-pull", "no-push", "total=900"), SubjectOf("offer-pull", "no-push"));
        quick = quick with { Times = quick.Times with { WarmupWindow = TimeSpan.FromSeconds(1.5) } };

        var results = (await MeasureAsync([slow, quick], [CaseOf()])).ResultsOf(CaseOf()).ToList();

        Assert.True(results[0].Samples.Count < results[1].Samples.Count);
        Assert.Equal(CountedRounds(results[0]), CountedRounds(results[1]));

        static IEnumerable<int> CountedRounds(CaseResult result) =>
            result.Samples.Where(sample => !sample.Warmup).Select(sample => sample.Round);
    }

    [Fact]
    public async Task A_second_phase_past_the_usual_window_is_found_and_counted()
    {
        var subject = SubjectOf("first=5", "late=1400") with
        {
            Times = new SubjectTimes { WarmupWindow = TimeSpan.FromMilliseconds(1) },
        };

        var result = Assert.Single(
            (await MeasureAsync([subject], [CaseOf()], Brief with { LeastRounds = 1, MostRounds = 1 })).ResultsOf(
                CaseOf()
            )
        );

        AssertOk(result);
        Assert.All(result.Samples, sample => Assert.True(sample.TotalMs >= 1400, $"{sample}"));
    }

    [Fact]
    public async Task Loading_is_waited_for_and_a_server_that_never_rests_is_flagged()
    {
        var loading = SubjectOf("first=1", "loading=1500");
        var endless = SubjectOf("first=1", "loading=1e9") with
        {
            Times = loading.Times with { StartupTimeout = TimeSpan.FromSeconds(4) },
        };

        var (loaded, restless) = ((await MeasureAsync(loading)).Result, (await MeasureAsync(endless)).Result);

        Assert.DoesNotContain("restless", loaded.Flags.Select(flag => flag.Kind));
        AssertOk(restless);
        Assert.Contains("restless", restless.Flags.Select(flag => flag.Kind));
    }

    [Theory]
    [InlineData(320, 320, null)]
    [InlineData(320, 50, "only 50 edits")]
    public void A_long_session_that_was_cut_short_is_flagged(int firstLaunch, int secondLaunch, string? detail)
    {
        var nothing = new Expectation(null, new HashSet<int>(), ByName: false, []);
        var edit = new Observation(0, 1, nothing, new Screen(nothing, wasShowing: false));
        var samples = Enumerable
            .Repeat(new TakenSample(0, 0, 0, edit), firstLaunch)
            .Concat(Enumerable.Repeat(new TakenSample(1, 0, 0, edit), secondLaunch));

        Assert.Equal(detail, SoakStoppingRule.FlagIfTooShort(samples)?.Detail[..13]);
    }

    [Fact]
    public void Times_with_two_modes_are_flagged_and_ordinary_noise_is_not()
    {
        var random = new Random(7);
        double[] Around(double centre, int count) =>
            [.. Enumerable.Range(0, count).Select(_ => centre * (0.8 + (0.4 * random.NextDouble())))];

        Assert.All([4, 8, 40], half =>
            Assert.Equal("bimodal", SampleFlags.TwoModes([.. Around(26, half), .. Around(100, half)])?.Kind)
        );
        Assert.NotNull(SampleFlags.TwoModes([20, 20, 20, 70, 70, 70]));
        Assert.All([6, 16, 80], count => Assert.Null(SampleFlags.TwoModes([.. Around(50, count), 400])));
    }

    [Fact]
    public async Task Two_modes_reach_the_result_and_the_verdict()
    {
        var subject = SubjectOf("total=10", "alternate=25");

        var results = await SequentialComparison.RunAsync(
            subject,
            subject,
            [CaseOf()],
            new ComparisonPlan(0.5, TimeSpan.FromSeconds(20), 1),
            (_, _) => { },
            default
        );

        Assert.All(results, result => Assert.Contains("bimodal", result.Flags.Select(flag => flag.Kind)));
    }

    [Theory]
    [InlineData("    total{0} = 1\n", false)]
    [InlineData("    print({0})\n", true)]
    public async Task Opening_is_made_new_for_a_server_that_remembers_or_else_flagged(string line, bool flagged)
    {
        var body = Enumerable.Range(0, 40).Select(index => line.Replace("{0}", $"{index}", StringComparison.Ordinal));

        var (result, _) = await MeasureAsync(
            SubjectOf(flagged ? "first=4000" : "first=100", "remembers"),
            CaseOf(Scenario.Open, $"def f():\n{string.Concat(body)}")
        );

        AssertOk(result);
        Assert.Equal(flagged, result.Flags.Any(flag => flag.Kind == "remembered"));
        Assert.True(flagged || result.TotalMs.Low >= 90, $"{result.TotalMs}");
    }

    [Fact]
    public async Task Peak_memory_includes_a_child_that_lives_for_one_pass()
    {
        var (result, _) = await MeasureAsync(SubjectOf("helper=150"));

        Assert.InRange(result.PeakMemoryBytes.Value >> 20, 150, 400);
    }

    [SkippableTheory]
    [InlineData("daemon=cache", false)]
    [InlineData("daemon=daemon", true)]
    public async Task A_daemon_that_runs_already_is_avoided_or_else_flagged(string script, bool flagged)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "reads /proc");
        Skip.If(
            Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is not null && !flagged,
            "the daemon would be looked for in the user's cache"
        );
        using var daemon = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        daemon.Bind(new UnixDomainSocketEndPoint(Folder.PathOf("daemon")));
        daemon.Listen();

        var (result, _) = await MeasureAsync(SubjectOf("total=200", script, "child=pids"));

        // Started twice, with a child each time: the second time with folders of its own.
        Assert.Equal(4, File.ReadAllLines(Folder.PathOf("pids")).Length);
        Assert.Equal(flagged, result.Flags.Any(flag => flag.Kind == "outside_work"));
    }

    [Fact]
    public async Task Start_up_is_timed_on_its_own_document_whichever_case_is_chosen()
    {
        var subject = SubjectOf("log=log.jsonl") with { StartupDocument = CaseOf(name: "small.py").Document };

        var (result, info) = await MeasureAsync(subject, CaseOf(name: "large.py"));

        AssertOk(result);
        Assert.Single(info.StartupMs);
        Assert.Contains(
            "small.py",
            File.ReadLines(Folder.PathOf("log.jsonl"))
                .First(line => line.Contains("didOpen", StringComparison.Ordinal)),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("python", "def f(a):\n    total = g(size=a)\n    size = 1\n    name = a.name\n", "total")]
    [InlineData(
        "rust",
        "fn f() {\n    let mut sum: i32 = 0;\n    let len = x.len();\n    let id = 1;\n}\nstruct S { id: i32 }",
        "sum"
    )]
    [InlineData("c", "void f() {\n    const int = 1;\n}", "")]
    public void Only_words_that_name_nothing_but_locals_are_renamed(string language, string text, string names) =>
        Assert.Equal(names, string.Join(' ', LocalNames.In(language, text)));
}
