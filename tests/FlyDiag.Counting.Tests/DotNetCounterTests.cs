using System.Security.Cryptography;
using System.Text.Json;
using FlyDiag.Measuring;
using FlyDiag.Results.Model;

namespace FlyDiag.Counting.Tests;

/// <summary>On a server with known work. A case is named by the steps of its pass.</summary>
public sealed class DotNetCounterTests(DotNetCounterTests.Launches launches)
    : IClassFixture<DotNetCounterTests.Launches>
{
    private const string Work = "FlyDiag.CountedServer.Work";
    private const string Plain = "names publish";

    private Dictionary<string, CountedCase> Counted => launches.ByHost;

    [Theory]
    [InlineData("names twice publish", "CheckTwice")]
    [InlineData("names thread publish", "CheckTwice")]
    [InlineData("names plugin publish", "CheckTwice")]
    [InlineData("names stream publish", "CheckTwice")]
    [InlineData("names beside publish", "CheckTwice")]
    public void Two_percent_more_is_seen_at_its_size_with_its_function(string steps, string function)
    {
        var (before, after) = (Counted[Plain], Counted[steps]);

        Assert.InRange(after.Work() / before.Work(), 1.019, 1.023);
        Assert.Equal($"{Work}.{function}", after.GrewMostSince(before).Name);
    }

    [Theory]
    [InlineData("names child publish")]
    [InlineData("names killed publish")]
    public void A_child_that_ends_within_the_pass_is_counted(string steps) =>
        Assert.InRange(Counted[steps].WorkOf($"{Work}.CheckInChild"), 13 * 40_000, (13 * 40_000) + 20);

    [Fact]
    public void An_apphost_finds_the_files_around_itself() =>
        Assert.InRange(
            launches.ByApphost["beside publish"].WorkOf($"{Work}.CheckTwice"),
            13 * 40_000,
            (13 * 40_000) + 20
        );

    [Fact]
    public void A_program_that_does_a_small_part_of_the_work_is_named()
    {
        var flag = Assert.Single(launches.ByApphost["spin awk publish"].Flags);

        Assert.Equal("partly_counted", flag.Kind);
        Assert.StartsWith("awk cannot be counted", flag.Detail, StringComparison.Ordinal);
        Assert.Empty(Counted["names child publish"].Flags);
    }

    /// <summary>A step is 6 instructions for the hash, 4 for the increment and 3 for the test.</summary>
    [Fact]
    public void A_loop_counts_its_instructions() =>
        Assert.InRange(Counted[Plain].WorkOf($"{Work}.CheckNames"), 13 * 2_000_000, (13 * 2_000_000) + 20);

    [Fact]
    public void Four_threads_in_one_method_lose_no_count() =>
        Assert.InRange(Counted["threads publish"].WorkOf($"{Work}.CheckNames"), 13 * 2_000_000, (13 * 2_000_000) + 80);

    [Fact]
    public void A_quadratic_inside_the_class_library_counts_for_its_caller()
    {
        var (small, large) = (Counted["distinct=500 publish"], Counted["distinct=1000 publish"]);

        Assert.InRange(large.Work() / small.Work(), 3.7, 4.05);
        Assert.Equal($"{Work}.Distinct", large.GrewMostSince(small).Name);
    }

    [Fact]
    public void After_an_exception_the_class_library_counts_for_the_method_that_caught_it() =>
        Assert.Equal($"{Work}.DistinctAfterFault", Counted["throw publish"].Functions[0].Name);

    [Fact]
    public void A_collection_empties_no_weak_cache_within_a_case()
    {
        var counted = Counted["collect cached enum publish"];

        Assert.True(counted.WorkOf($"{Work}.CheckUnlessCached") > 0);
        Assert.Equal(0, counted.WorkOf($"{Work}.CheckTwice"));
        Assert.Equal(Counted["enum publish"].WorkOf($"{Work}.NameKey"), counted.WorkOf($"{Work}.NameKey"));
    }

    [Fact]
    public void A_method_that_is_called_twice_as_often_is_charged_to_its_caller()
    {
        var cause = Counted["names names publish"].CauseSince(Counted[Plain]);

        Assert.Equal(("FlyDiag.CountedServer.Pass.Run", $"{Work}.CheckNames"), (cause.Function, cause.Through));
    }

    [Theory]
    [InlineData("A.B`1/<>c__DisplayClass3_0.<Visit>b__1", "A.B.Visit")]
    [InlineData("A.B`1+<>c[System.__Canon].<.ctor>b__1_0", "A.B..ctor")]
    [InlineData("A.B/C/<ReadAsync>d__4`1.MoveNext", "A.B.C.ReadAsync")]
    [InlineData("A.B+<>c+<<Run>b__2_0>d.MoveNext", "A.B.Run")]
    [InlineData("Program.<<Main>$>g__Send|0_1", "Program.Main.Send")]
    [InlineData("<>f__AnonymousType3`2.Equals", "(anonymous type).Equals")]
    public void Counts_and_profiles_name_a_method_as_its_source_does(string compiled, string expected) =>
        Assert.Equal(expected, FlyDiag.Input.SourceNames.Of(compiled));

    [Fact]
    public void A_function_has_its_file_and_line()
    {
        var source = Checkout.PathOf("tests/FlyDiag.CountedServer/Work.cs");
        var function = Counted[Plain].Functions[0];

        Assert.Equal(source, function.File);
        Assert.Equal(CountedProgram.LineOf("var hash", File.ReadAllText(source)), function.Line);
    }

    [Fact]
    public void Lambdas_and_local_functions_are_named_without_the_compilers_numbers()
    {
        var names = Counted["names thread publish"].Functions.Select(function => function.Name).ToList();

        Assert.Contains("Program.Main.Publish", names);
        Assert.Contains("FlyDiag.CountedServer.Pass.OnThreads", names);
        Assert.DoesNotContain(names, name => name.Contains("__", StringComparison.Ordinal));
    }

    [Fact]
    public void The_first_work_ends_where_the_diagnostic_is_written()
    {
        var counted = Counted["twice publish names"];

        Assert.InRange(counted.Mean(sample => sample.FirstWork) / counted.Work(), 0.019, 0.022);
    }

    [Fact]
    public void Allocated_bytes_are_the_subjects_own()
    {
        var usual = Counted[Plain].Mean(sample => sample.Allocated);

        Assert.InRange(usual, 1, 20_000);
        Assert.InRange(Counted["names allocate publish"].Mean(sample => sample.Allocated) - usual, 990_000, 1_010_000);
    }

    [Fact]
    public void An_apphost_with_other_cases_counts_the_same() =>
        Assert.InRange(launches.ByApphost[Plain].Work() / Counted[Plain].Work(), 0.9999, 1.0001);

    [Theory]
    [InlineData("shell publish", "% of its CPU time goes to a process that its counter does not see")]
    [InlineData("native publish", "goes to code that its counter does not see")]
    [InlineData("crash", "under its counter: exited with code 3")]
    public void What_cannot_be_counted_says_why(string steps, string reason)
    {
        Assert.Contains(reason, launches.ByApphost[steps].Failure, StringComparison.Ordinal);
        Assert.Empty(launches.ByApphost[steps].Samples);
    }

    [Fact]
    public void The_build_output_is_left_as_it_was() => Assert.Equal(launches.FilesBefore, launches.Files());

    [Fact]
    public void Counts_can_be_kept_as_JSON()
    {
        var kept = JsonSerializer.Deserialize<CountedCase>(JsonSerializer.Serialize(Counted[Plain]));

        Assert.Equal(Counted[Plain].Samples, kept.Samples);
        Assert.Equal(Counted[Plain].Functions, kept.Functions);
        Assert.Equivalent(Counted[Plain].Stacks, kept.Stacks);
    }

    public sealed class Launches : IAsyncLifetime, IDisposable
    {
        private readonly ScratchFolder folder = new();

        internal Dictionary<string, CountedCase> ByHost { get; private set; }

        internal Dictionary<string, CountedCase> ByApphost { get; private set; }

        internal List<string> FilesBefore { get; private set; }

        public async Task InitializeAsync()
        {
            var server = DotNetLaunch.CopyProgram(DotNetLaunch.Server, folder.PathOf("bin"));
            DotNetLaunch.CopyProgram(DotNetLaunch.Server, folder.PathOf("plugin"));
            FilesBefore = Files();
            var byApphost = CountAsync(
                [Path.ChangeExtension(server, null)],
                ["shell publish", "native publish", "crash", Plain, "beside publish", "spin awk publish"],
                byLauncher: true
            );
            ByHost = await CountAsync(
                ["dotnet", "bin/FlyDiag.CountedServer.dll"],
                [
                    Plain,
                    "names twice publish",
                    "names thread publish",
                    "names plugin publish",
                    "names stream publish",
                    "names beside publish",
                    "names child publish",
                    "names killed publish",
                    "threads publish",
                    "distinct=500 publish",
                    "distinct=1000 publish",
                    "throw publish",
                    "collect cached enum publish",
                    "enum publish",
                    "names names publish",
                    "twice publish names",
                    "names allocate publish",
                ]
            );
            ByApphost = await byApphost;
        }

        public Task DisposeAsync() => Task.CompletedTask;

        public void Dispose() => folder.Dispose();

        internal List<string> Files() =>
            [
                .. Directory
                    .GetFiles(folder.Root, "*", SearchOption.AllDirectories)
                    .Order()
                    .Select(file => $"{file} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}"),
            ];

        private Task<Dictionary<string, CountedCase>> CountAsync(
            string[] command,
            string[] passes,
            bool byLauncher = false
        ) =>
            DotNetLaunch.CountAsync(
                CountedProgram.SubjectOf(folder, command) with
                {
                    Environment = new Dictionary<string, string>
                    {
                        ["PLUGIN"] = folder.PathOf("plugin/FlyDiag.CountedServer.dll"),
                        [byLauncher ? "BY_LAUNCHER" : "BY_HOST"] = "1",
                    },
                    Times = new() { Quiet = TimeSpan.FromMilliseconds(20), Patience = TimeSpan.FromMilliseconds(20) },
                },
                [
                    .. passes.Select(steps => new Case(
                        steps,
                        Scenario.Edit,
                        new Document("text", "a.txt", $"{steps}\nend\n", 2, "BAD {marker}")
                    )),
                ]
            );
    }
}
