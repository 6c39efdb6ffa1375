using System.Diagnostics;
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
            var subject = new Subject
            {
                Name = "busy",
                Language = "text",
                Command = ["java"],
                WorkingDirectory = folder.Root,
                Workspace = folder.Root,
            };
            return CaseProfiler.ProfileOf(samples, new OwnCode(subject), per: 1);
        }
    }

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
