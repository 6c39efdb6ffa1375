using FlyDiag.Counting.Launching;
using FlyDiag.Measuring;
using FlyDiag.Results.Model;

namespace FlyDiag.Counting.Tests;

/// <summary>The launch alone, with the scripted server and counters that are scripted too.</summary>
public sealed class CountingLaunchTests : IDisposable
{
    private static readonly Case[] Cases =
    [
        .. new[] { Scenario.Edit, Scenario.Open }.Select(scenario => new Case(
            $"{scenario}",
            scenario,
            new Document("python", "a.py", Scripted.Document, 3, "    {marker}")
        )),
    ];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_counter_that_fails_to_prepare_is_the_reason_for_each_case()
    {
        var counted = await CountAsync(new ScriptedCounter(() => throw new IOException("the disk is full")));

        Assert.Equal(["Edit", "Open"], counted.Select(one => one.Case));
        Assert.All(counted, one => Assert.Equal("preparing its counter failed: the disk is full", one.Failure));
    }

    [Fact]
    public async Task A_counter_that_never_answers_is_waited_for_once()
    {
        var readings = 0;
        var silent = new ScriptedCounter(() =>
            (_, _) =>
            {
                readings++;
                return new TaskCompletionSource<Counts>().Task;
            }
        );

        var counted = await CountAsync(silent, new() { Timeout = TimeSpan.FromSeconds(8) });

        Assert.All(counted, one => Assert.Equal("reading its counts took over 8 s", one.Failure));
        Assert.Equal(1, readings);
    }

    [Fact]
    public async Task What_runs_in_the_silence_after_a_pass_is_not_its_work()
    {
        var clock = System.Diagnostics.Stopwatch.StartNew();
        var microseconds = new ScriptedCounter(() =>
            (processes, _) =>
                Task.FromResult(
                    new Counts(
                        new Dictionary<CountedFunction, long> { [new("tick")] = (long)clock.Elapsed.TotalMicroseconds },
                        processes.ToHashSet()
                    )
                )
        );
        var silence = TimeSpan.FromSeconds(3);

        var counted = await CountAsync(microseconds, new() { Quiet = silence }, Cases[..1]);

        Assert.InRange(counted[0].Samples.Min(sample => sample.Work), 1, silence.TotalMicroseconds - 1);
    }

    [Theory]
    [InlineData("no-such-server", "there is no program 'no-such-server' on PATH")]
    [InlineData("dotnet run", "start it as 'dotnet SERVER.dll'")]
    [InlineData("dotnet missing.dll", "missing.dll does not exist")]
    [InlineData("dotnet own.dll", "it brings its own copy of .NET")]
    [InlineData("dotnet new.dll", "it needs .NET 99.0.0")]
    [InlineData("dotnet torn.dll", "torn.runtimeconfig.json cannot be read")]
    [InlineData("sh by-host.sh", "a script starts its .NET program")]
    [InlineData("sh by-launcher.sh", "a script starts its .NET program")]
    public async Task A_subject_that_no_counter_fits_has_a_reason(string command, string reason)
    {
        WriteProgram("own", """{ "runtimeOptions": { "includedFrameworks": [] } }""");
        WriteProgram("new", """{ "runtimeOptions": { "framework": { "version": "99.0.0" } } }""");
        WriteProgram("torn", """{ "runtimeOptions": """);
        folder.Write("by-host.sh", "exec dotnet server.dll");
        folder.Write("by-launcher.sh", "exec ./server");
        File.CreateSymbolicLink(folder.PathOf("server"), Path.ChangeExtension(DotNetLaunch.Server, null));

        var choice = await ChooseAsync(command.Split(' '));

        Assert.Null(choice.Counter);
        Assert.Contains(reason, choice.Reason, StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_single_file_program_is_told_what_to_change()
    {
        folder.Write("Program.cs", "return 0;");
        folder.Write(
            "one.csproj",
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <TargetFramework>net10.0</TargetFramework>
                <OutputType>Exe</OutputType>
                <PublishSingleFile>true</PublishSingleFile>
                <SelfContained>false</SelfContained>
              </PropertyGroup>
            </Project>
            """
        );
        var build = await folder.RunAsync("dotnet", "publish", "--output", "out", "--disable-build-servers");
        Assert.True(build.IsSuccess, build.StandardOutput);

        var choice = await ChooseAsync(["out/one"]);

        Assert.Contains("build it without PublishSingleFile", choice.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_counter_is_named_with_the_runtimes_version()
    {
        var choice = await ChooseAsync(Scripted.Command());

        Assert.Contains($".NET {Environment.Version}", choice.Counter.Name, StringComparison.Ordinal);
    }

    private void WriteProgram(string name, string configuration)
    {
        folder.Write($"{name}.dll", "");
        folder.Write($"{name}.runtimeconfig.json", configuration);
    }

    private Task<CounterChoice> ChooseAsync(string[] command) =>
        WorkCounter.ForAsync(CountedProgram.SubjectOf(folder, command), allowSlow: false, _ => { }, default);

    private ValueTask<List<CountedCase>> CountAsync(ICounter counter, SubjectTimes times = null, Case[] cases = null)
    {
        var subject = CountedProgram.SubjectOf(folder, Scripted.Command()) with
        {
            Times = (times ?? new()) with { Patience = TimeSpan.FromMilliseconds(20) },
        };
        return new WorkCounter(subject, counter, "scripted", _ => { })
            .LaunchAsync(cases ?? Cases, _ => { }, default)
            .ToListAsync();
    }

    private sealed class ScriptedCounter(Func<CountReader> prepare) : ICounter
    {
        public Task<string> NameForAsync(Subject subject, CancellationToken cancellation) =>
            Task.FromResult("scripted");

        public Task<CountedSubject> PrepareAsync(
            Subject subject,
            string scratch,
            Action<string> note,
            CancellationToken cancellation
        ) => Task.FromResult(new CountedSubject(subject, prepare()));
    }
}
