using System.Globalization;
using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>Records a JVM with Flight Recorder, by the tools of the JDK that it runs on.</summary>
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
        await AskAsync("JFR.configure", "stackdepth=1024");
        await AskAsync("JFR.start", "name=flydiag", $"settings=\"{settings}\"");
        var (start, before) = (DateTime.UtcNow, ThreadTimes.MsOf(processId));
        await work();
        var (end, used) = (DateTime.UtcNow, ThreadTimes.MsSince(before, processId));
        var reply = await AskAsync("JFR.stop", "name=flydiag", $"filename=\"{recording}\"");

        // jcmd exits with 0 even where the JVM has refused.
        var printed = File.Exists(recording)
            ? await ToolOf("java")
                .RunAsync([Recording.WriteAgent("PrintStacks.java", scratch), recording], cancellation)
            : throw new InputException($"Flight Recorder wrote nothing: {reply.ReplaceLineEndings(" ")}");
        var samples =
            from line in printed.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            let cells = line.Split('\t')
            let time = DateTime.UnixEpoch.AddMilliseconds(long.Parse(cells[0], CultureInfo.InvariantCulture))
            where start <= time && time <= end
            let thread = long.Parse(cells[1], CultureInfo.InvariantCulture)
            select (thread, SampleOf(time, [.. cells.Skip(2).Reverse().Select(frame => frame.Split(' '))]));
        return AtFirstLines(Weigh([.. samples], used));

        Task<string> AskAsync(params string[] command) =>
            ToolOf("jcmd").RunAsync([$"{processId}", .. command], cancellation);
    }

    /// <param name="frames">
    /// Each has the words of its class, method and line. A Kotlin method's name may be several.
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
    /// The recorder gives the line that is running, so a method takes the first one that it was seen at.
    /// </summary>
    private static List<StackSample> AtFirstLines(List<StackSample> samples)
    {
        var placeOf = samples
            .SelectMany(sample => sample.Methods.Zip(sample.Places))
            .GroupBy(frame => frame.First, frame => frame.Second)
            .ToDictionary(places => places.Key, places => places.MinBy(place => place.Line ?? int.MaxValue));
        return samples.ConvertAll(sample => sample with { Places = [.. sample.Methods.Select(name => placeOf[name])] });
    }

    /// <summary>
    /// Samples get lost on a busy machine, so each thread's share its measured CPU time. Those of a thread that has
    /// ended weigh as much as the others do on average.
    /// </summary>
    internal static List<StackSample> Weigh(
        List<(long Thread, StackSample Sample)> samples,
        Dictionary<long, double> usedMs
    )
    {
        var counts = samples.CountBy(one => one.Thread).Where(count => usedMs.ContainsKey(count.Key)).ToDictionary();
        var average =
            counts.Count > 0
                ? counts.Keys.Sum(thread => usedMs[thread]) / counts.Values.Sum()
                : usedMs.Values.Sum() / samples.Count;
        return samples.ConvertAll(one =>
            one.Sample with
            {
                Ms = counts.TryGetValue(one.Thread, out var count) ? usedMs[one.Thread] / count : average,
            }
        );
    }

    /// <summary>A JRE has no such tools, but another JDK's can attach to it.</summary>
    private ProfilingTool ToolOf(string name) =>
        new(
            Directory.EnumerateFiles(Path.Combine(javaHome, "bin"), "jcmd*").Any()
                ? Path.Combine(javaHome, "bin", name)
                : name,
            $"profiling a JVM needs a JDK, and '{name}' is neither beside its java nor on the PATH"
        );
}
