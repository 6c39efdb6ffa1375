using FlyDiag.Counting.Jvm;

namespace FlyDiag.Counting.Tests;

public sealed class JvmOnPathTests(JvmOnPathTests.OnPath jvm)
    : JvmCounterTests(jvm),
        IClassFixture<JvmOnPathTests.OnPath>
{
    public sealed class OnPath() : Jvm(programs: "");
}

/// <summary>From JDK 25 on there is no ASM inside, and another rewriter does the same job.</summary>
public sealed class Jvm25Tests(Jvm25Tests.Installed jvm) : JvmCounterTests(jvm), IClassFixture<Jvm25Tests.Installed>
{
    public sealed class Installed() : Jvm(Checkout.PathOf("tests/.tools/jdk/bin") + "/");
}

[Trait("Category", "Slow")]
public abstract class JvmCounterTests(JvmCounterTests.Jvm jvm)
{
    private CountedProgram Program => jvm.Program ?? throw new SkipException("that JDK is not installed");

    [SkippableTheory]
    [InlineData("main", 1)]
    [InlineData("threads", 2)]
    public async Task Two_percent_are_found_with_their_method(string place, int threads)
    {
        await Program.AskAsync($"{place} 0");

        var usual = await Program.CountAsync($"{place} 0");
        var more = await Program.CountAsync($"{place} 2");

        // By javap: 4 instructions before the loop, 3 in its test, 8 in its body, and 2 after it.
        var exact = threads * (4 + (3 * 1_000_001L) + (8 * 1_000_000L) + 2);
        Assert.Equal(exact, usual.ByFunction.Single(row => row.Key.Name == "Lines.usual").Value);
        Assert.InRange((double)more.Work / usual.Work, 1.0198, 1.0202);
        Assert.Equal(
            new CountedFunction("Lines.planted", "Lines.java", CountedProgram.LineOf("int planted", jvm.Text) + 1),
            CountedProgram.GrewMost(usual, more)
        );
    }

    [SkippableFact]
    public async Task A_quadratic_in_the_class_library_counts_for_its_caller()
    {
        await Program.AskAsync("distinct 10");

        var small = await Program.CountAsync("distinct 1000");
        var large = await Program.CountAsync("distinct 2000");

        Assert.InRange((double)large.Work / small.Work, 3.9, 4.0);
        Assert.Equal("Lines.distinct", CountedProgram.GrewMost(small, large).Name);
    }

    [SkippableFact]
    public async Task The_bytes_and_the_work_before_the_first_marker_are_told()
    {
        await Program.AskAsync("flydiagaaaaaaaa 0");
        await Program.CountAsync("allocate 0");

        var marked = await Program.CountAsync("flydiagbbbbbbbb 0");
        var allocating = await Program.CountAsync("allocate 5000000");

        Assert.InRange((double)marked.WorkAtFirstDiagnostic / marked.Work, 0.249, 0.251);
        Assert.InRange(allocating.Allocated.Value, 5_000_000, 5_010_000);
    }

    [SkippableFact]
    public async Task A_method_that_exact_counting_would_make_too_large_is_still_counted()
    {
        await Program.AskAsync("switch 1");

        var few = await Program.CountAsync("switch 1000");
        var more = await Program.CountAsync("switch 2000");

        // By javap: 2 instructions up to the switch, and 4 in each case.
        Assert.Equal(1000 * 6, WorkOf(more) - WorkOf(few));

        static long WorkOf(Counts counts) => counts.ByFunction.Single(row => row.Key.Name == "Large.choose").Value;
    }

    [SkippableFact]
    public async Task A_method_with_no_room_for_counting_is_named()
    {
        var counts = await Program.CountAsync("branches 0");

        Assert.Equal("Large.run", Assert.Single(counts.ByFunction.Keys, function => function.OnlyCalls).Name);
    }

    /// <summary>One launch for all the tests, which each count only their own lines.</summary>
    /// <param name="programs">The folder of the JDK's programs, with its slash; empty for those on PATH.</param>
    public abstract class Jvm(string programs) : IAsyncLifetime, IDisposable
    {
        private readonly ScratchFolder folder = new() { Environment = { ["LC_ALL"] = "C.UTF-8" } };

        public string Text { get; private set; }

        internal CountedProgram Program { get; private set; }

        public async Task InitializeAsync()
        {
            if (programs != "" && !Directory.Exists(programs) && Environment.GetEnvironmentVariable("CI") != "true")
            {
                return;
            }

            // Each of these fits a method, but would not with exact counting added.
            var branches = string.Concat(Enumerable.Repeat("if (n > 0) n--;", 6000));
            var cases = string.Concat(Enumerable.Range(0, 4000).Select(n => $"case {n}: return n + {n + 200};"));
            Text = CountedProgram.Copy("Lines.java", folder);
            folder.Write(
                "Large.java",
                $$"""
                class Large {
                    static void run(int n) { {{branches}} }
                    static int choose(int n) { switch (n) { {{cases}} default: return 0; } }
                }
                """
            );
            Assert.Equal("", (await folder.RunAsync(programs + "javac", "Lines.java", "Large.java")).StandardError);
            string[] command =
                programs == "" ? ["sh", "-c", "java -Xverify:all Lines"] : [programs + "java", "-Xverify:all", "Lines"];
            Program = await CountedProgram.StartAsync(
                new JvmCounter(),
                CountedProgram.SubjectOf(folder, command),
                folder
            );
            await Program.AskAsync("main 0");
        }

        public Task DisposeAsync() => Task.CompletedTask;

        public void Dispose()
        {
            Program?.Dispose();
            folder.Dispose();
            GC.SuppressFinalize(this);
        }
    }
}
