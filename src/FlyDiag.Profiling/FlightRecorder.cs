using System.Globalization;
using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>Records a JVM with Flight Recorder, using the tools of the JDK that it runs on.</summary>
internal sealed class FlightRecorder(int processId, string javaHome) : IRecorder
{
    private const int PeriodMs = 2;

    public async Task<List<StackSample>> RecordAsync(Func<Task> work, string scratch, CancellationToken cancellation)
    {
        var (settings, recording) = (Path.Combine(scratch, "samples.jfc"), Path.Combine(scratch, "profile.jfr"));
        await File.WriteAllTextAsync(
            settings,
            $"""
            <configuration version="2.0">
              <event name="jdk.ExecutionSample">
                <setting name="enabled">true</setting>
                <setting name="period">{PeriodMs} ms</setting>
              </event>
            </configuration>
            """,
            cancellation
        );
        await JcmdAsync("JFR.configure", "stackdepth=1024");
        await JcmdAsync("JFR.start", "name=flydiag", $"settings=\"{settings}\"");
        var (start, before) = (DateTime.UtcNow, ThreadTimes.MsOf(processId));
        await work();
        var (end, usedMs) = (DateTime.UtcNow, ThreadTimes.MsSince(before, processId));
        var reply = await JcmdAsync("JFR.stop", "name=flydiag", $"filename=\"{recording}\"");

        // jcmd exits with 0 even if the JVM has refused the command.
        if (!File.Exists(recording))
        {
            throw new InputException($"Flight Recorder wrote nothing: {reply.ReplaceLineEndings(" ")}");
        }

        var printed = await ToolOf("java")
            .RunAsync([Recording.WriteAgent("PrintStacks.java", scratch), recording], cancellation);
        var lines = printed.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        List<(long Thread, StackSample Sample)> samples = [];
        foreach (var line in lines)
        {
            // A line has the time, the thread's id, and then the frames from the innermost outwards.
            var cells = line.Split('\t');
            var time = DateTime.UnixEpoch.AddMilliseconds(long.Parse(cells[0], CultureInfo.InvariantCulture));
            if (start <= time && time <= end)
            {
                var thread = long.Parse(cells[1], CultureInfo.InvariantCulture);
                var frames = cells.Skip(2).Reverse().Select(frame => frame.Split(' ')).ToList();
                samples.Add((thread, SampleOf(time, frames)));
            }
        }

        return WithFirstLines(ScaleToCpuTime(samples, usedMs));

        Task<string> JcmdAsync(params string[] command) =>
            ToolOf("jcmd").RunAsync([$"{processId}", .. command], cancellation);
    }

    /// <param name="frames">
    /// The words of each frame: its class, its method and its line. A Kotlin method's name may be several words.
    /// </param>
    private static StackSample SampleOf(DateTime time, List<string[]> frames)
    {
        var methods = frames.ConvertAll(words => $"{words[0]}.{string.Join(' ', words[1..^1])}");
        return new StackSample(time, methods, PeriodMs) { Places = frames.ConvertAll(PlaceOf) };

        static MethodPlace PlaceOf(string[] words)
        {
            var line = int.Parse(words[^1], CultureInfo.InvariantCulture);
            return new MethodPlace($"{words[0].Replace('.', '/')}.class", File: null, line > 0 ? line : null);
        }
    }

    /// <summary>
    /// Replaces each frame's line with the lowest line at which its method was seen. Flight Recorder reports the line
    /// that is running, not the line at which the method starts.
    /// </summary>
    private static List<StackSample> WithFirstLines(List<StackSample> samples)
    {
        var placeOf = samples
            .SelectMany(sample => sample.Methods.Zip(sample.Places))
            .GroupBy(frame => frame.First, frame => frame.Second)
            .ToDictionary(places => places.Key, places => places.MinBy(place => place.Line ?? int.MaxValue));
        return samples.ConvertAll(sample => sample with { Places = [.. sample.Methods.Select(name => placeOf[name])] });
    }

    /// <summary>
    /// Sets the time that each sample stands for. Samples get lost on a busy machine, so a thread's measured CPU time
    /// is divided evenly among its samples. A sample of a thread that has ended gets the average time of the other
    /// samples.
    /// </summary>
    internal static List<StackSample> ScaleToCpuTime(
        List<(long Thread, StackSample Sample)> samples,
        Dictionary<long, double> usedMs
    )
    {
        var samplesByThread = samples
            .CountBy(entry => entry.Thread)
            .Where(thread => usedMs.ContainsKey(thread.Key))
            .ToDictionary();
        var averageMs =
            samplesByThread.Count > 0
                ? samplesByThread.Keys.Sum(thread => usedMs[thread]) / samplesByThread.Values.Sum()
                : usedMs.Values.Sum() / samples.Count;
        return samples.ConvertAll(entry =>
            entry.Sample with
            {
                Ms = samplesByThread.TryGetValue(entry.Thread, out var count)
                    ? usedMs[entry.Thread] / count
                    : averageMs,
            }
        );
    }

    /// <summary>
    /// Returns a tool of the JVM's own JDK, or else the one on PATH. A JRE has no such tools, but those of another JDK
    /// can attach to it.
    /// </summary>
    private ProfilingTool ToolOf(string name) =>
        new(
            Directory.EnumerateFiles(Path.Combine(javaHome, "bin"), "jcmd*").Any()
                ? Path.Combine(javaHome, "bin", name)
                : name,
            $"profiling a JVM needs a JDK, and '{name}' is neither beside its java nor on the PATH"
        );
}
