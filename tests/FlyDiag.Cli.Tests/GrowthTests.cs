using System.Diagnostics;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Code;
using FlyDiag.Measuring.Processes;
using FlyDiag.Profiling;
using FlyDiag.Results.Causes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Causes;

namespace FlyDiag.Cli.Tests;

public sealed class GrowthTests
{
    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Flight_Recorder_names_a_planted_function_with_the_time_that_the_JVM_measured()
    {
        Skip.If(
            ProgramPath.Find("javac", Checkout.Root) is null && Environment.GetEnvironmentVariable("CI") != "true",
            "no JDK is installed"
        );
        using var folder = new ScratchFolder();
        folder.Write(
            "Busy.java",
            """
            public class Busy {
                static double result;

                static double usual() {
                    double sum = 1;
                    for (int step = 0; step < 5_000_000; step++) sum += step / sum;
                    return sum;
                }

                static double planted() {
                    double sum = 2;
                    for (int step = 0; step < 50_000_000; step++) sum += step / sum;
                    return sum;
                }

                public static void main(String[] arguments) throws Exception {
                    var clock = java.lang.management.ManagementFactory.getThreadMXBean();
                    System.out.println("ready");
                    for (int letter; (letter = System.in.read()) > 0; ) {
                        long before = clock.getCurrentThreadCpuTime();
                        result = usual() + (letter == 'p' ? planted() : 0);
                        System.out.println((clock.getCurrentThreadCpuTime() - before) / 1_000_000);
                    }
                }
            }
            """
        );
        var start = new ProcessStartInfo("java", ["-XX:-Inline", "-XX:TieredStopAtLevel=1", "Busy.java"])
        {
            WorkingDirectory = folder.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        using var java = Process.Start(start);
        await java.StandardOutput.ReadLineAsync();

        var cpuMs = 0;
        var (usual, planted) = (await RecordAsync('u'), await RecordAsync('p'));
        java.StandardInput.Close();

        Assert.Equal("Busy.planted", new CauseRanking(usual, planted, Verdict.Slower).Functions()[0].Function);

        // However many samples were lost. The system counts a thread's time in ticks of 10 ms.
        var inMain = planted
            .Stacks.Where(stack => stack.Frames.Any(frame => frame.Name == "Busy.main"))
            .Sum(stack => stack.Work);
        Assert.InRange(inMain, (0.8 * cpuMs) - 30, (1.2 * cpuMs) + 30);

        async Task<WorkProfile> RecordAsync(char letter)
        {
            using var recording = new Recording();
            var started = DateTime.UtcNow;
            var samples = await recording
                .RecorderFor(java.Id)
                .RecordAsync(
                    async () =>
                    {
                        await java.StandardInput.WriteAsync(letter);
                        cpuMs = int.Parse(await java.StandardOutput.ReadLineAsync(), null);
                    },
                    recording.Scratch,
                    default
                );
            Assert.All(samples, sample => Assert.InRange(sample.Utc, started, DateTime.UtcNow));
            return CaseProfiler.ProfileOf(samples, new OwnCode(SubjectIn(folder.Root)), per: 1);
        }
    }

    [Fact]
    public void A_base_that_was_too_quick_for_the_profiler_does_not_hide_the_cause()
    {
        var subject = SubjectIn(Checkout.Root);

        var profiles = ProfilePair.Of(Unseen(elapsedMs: 0.8), Seen(elapsedMs: 250));

        var cause = Assert.Single(profiles.FunctionsThatGrew(subject, subject));
        Assert.Equal(("checkLinks", 0, 250), (cause.Function, cause.Base, cause.Head));
    }

    [Fact]
    public void An_empty_profile_is_refused_where_it_could_hide_work()
    {
        Assert.Throws<InputException>(() => ProfilePair.Of(Unseen(elapsedMs: 100), Seen(elapsedMs: 250)));
        Assert.Throws<InputException>(() => ProfilePair.Of(Seen(elapsedMs: 0.8), Unseen(elapsedMs: 250)));
    }

    private static Subject SubjectIn(string folder) =>
        new()
        {
            Name = "busy",
            Language = "text",
            Command = ["java"],
            WorkingDirectory = folder,
            Workspace = folder,
        };

    private static RecordedCase Unseen(double elapsedMs) =>
        new("mine", "a/edit", new WorkProfile([]), null) { ElapsedMs = elapsedMs };

    private static RecordedCase Seen(double elapsedMs) =>
        Unseen(elapsedMs) with
        {
            Profile = new WorkProfile([new CallStack([new CodeFunction("checkLinks", CodeOrigin.Own)], elapsedMs)]),
        };

    [Fact]
    public void Perfs_frames_are_read_from_the_innermost()
    {
        const string script =
            "  12.500000: \n\t    7f01 inner<int (*)()> (/my (old)/a.out)\n\t    7f02 [unknown] ([unknown])\n"
            + "\t    7f03 [unknown] (/lib/bare.so)\n\t    7f04 main (/a.out)\n\n  12.501000: \n\n";

        var samples = PerfRecorder.SamplesOf(script, DateTime.UnixEpoch);

        Assert.Equal(
            ["main (bare.so) (unknown) inner<int (*)()>", ""],
            samples.Select(sample => string.Join(' ', sample.Methods))
        );
        Assert.Equal(DateTime.UnixEpoch.AddSeconds(12.5), samples[0].Utc);
    }

    [Fact]
    public async Task A_subject_that_cannot_be_profiled_leaves_the_verdict_alone()
    {
        using var project = new ScriptedProject();
        project.Folder.Environment["DOTNET_EnableDiagnostics"] = "0";
        var good = await project.CommitAsync(ScriptedProject.Taking(10));
        var bad = await project.CommitAsync(ScriptedProject.Taking(70));

        var result = await project.Folder.FlydiagAsync(
            "bisect",
            good,
            bad,
            "--filter",
            ScriptedProject.EditCase,
            "--threshold",
            "30",
            "--json"
        );

        Assert.Equal(
            (bad, null),
            ((string)ScriptedProject.Json(result, 1)["commit"], ScriptedProject.Json(result, 1)["grew"])
        );
        Assert.Contains("There is no profile of", result.StandardError, StringComparison.Ordinal);
    }
}
