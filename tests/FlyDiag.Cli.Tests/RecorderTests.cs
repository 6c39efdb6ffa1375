using FlyDiag.Measuring.Processes;
using FlyDiag.Profiling;

namespace FlyDiag.Cli.Tests;

public sealed class RecorderTests
{
    private static readonly bool IsCi = Environment.GetEnvironmentVariable("CI") == "true";

    [Fact]
    public void Flight_Recorders_samples_add_up_to_each_threads_time_however_many_are_lost()
    {
        var random = new Random(3);
        Dictionary<long, double> used = new()
        {
            [1] = 100,
            [2] = 30,
            [9] = 500,
        };
        for (var trial = 0; trial < 50; trial++)
        {
            var samples =
                from thread in new long[] { 1, 2 }
                from _ in Enumerable.Range(0, random.Next(1, 50))
                select (thread, new StackSample(default, [$"in {thread}"], 2));

            var stacks = SampledStack.Sum(FlightRecorder.ScaleToCpuTime([.. samples], used), per: 1);

            Assert.Equal([100, 30], stacks.Select(stack => Math.Round(stack.Ms, 6)));
        }
    }

    /// <summary>Under Node 26 the launcher of tsgo replaces itself; under Node 20 it starts a child.</summary>
    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData("tsgo", "typescript-go/internal/checker.")]
    [InlineData("oxlint", "(oxlint.linux-")]
    public async Task A_native_program_behind_Node_is_recorded_by_perf(string preset, string expected)
    {
        using var folder = new ScratchFolder();
        var (servers, node) = (
            Checkout.PathOf("tests/servers/node_modules/.bin"),
            Checkout.PathOf("tests/.tools/conda/bin")
        );
        var isInstalled =
            File.Exists(Path.Combine(servers, preset)) && ProgramPath.Find("perf", folder.Root) is not null;
        Skip.If(!isInstalled && !IsCi, $"{preset} or perf is not installed");
        var trial = await folder.RunAsync("perf", "record", "-q", "-e", "cpu-clock:u", "true");
        Skip.If(!trial.IsSuccess && !IsCi, "this user may not run perf");
        folder.Environment["PATH"] = $"{servers}:{node}:{Environment.GetEnvironmentVariable("PATH")}";
        folder.Write("flydiag.toml", FlyDiag.Configuration.Presets.TextOf(preset));

        var result = await folder.FlydiagAsync("profile", "typescript/plain/1000/edit", "--seconds", "2");

        Assert.True(result.IsSuccess, result.StandardError);
        Assert.Contains(expected, File.ReadAllText(Directory.GetFiles(folder.PathOf("reports/profiles")).Single()));
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task A_stripped_Go_program_has_the_names_that_its_symbols_had()
    {
        using var folder = new ScratchFolder();
        Skip.If(ProgramPath.Find("go", folder.Root) is null && !IsCi, "Go is not installed");
        folder.Write("main.go", "package main\nimport \"sort\"\nfunc main() { sort.Ints(nil) }\n");
        var built = await folder.RunAsync(
            "sh",
            "-c",
            "export CGO_ENABLED=0; go build -o whole main.go && go build -ldflags=-s -o stripped main.go "
                + "&& go tool nm whole"
        );
        var symbols = built
            .StandardOutput.Split('\n')
            .Select(line => line.Trim().Split(' '))
            .Where(fields => fields is [_, "T", "main.main" or "runtime.mallocgc" or "runtime.main"])
            .ToList();
        using var program = ELFSharp.ELF.ELFReader.Load<ulong>(folder.PathOf("whole"));
        var text = program.GetSection(".text");

        var functions = GoFunctions.Read(folder.PathOf("stripped"));

        Assert.Equal(3, symbols.Count);
        foreach (var symbol in symbols)
        {
            var offset = (long)(Convert.ToUInt64(symbol[0], 16) - text.LoadAddress + text.Offset);
            Assert.Equal((symbol[2], symbol[2]), (functions.NameAt(offset), functions.NameAt(offset + 1)));
            Assert.NotEqual(symbol[2], functions.NameAt(offset - 1));
        }

        Assert.Null(GoFunctions.Read(folder.PathOf("main.go")));
    }
}
