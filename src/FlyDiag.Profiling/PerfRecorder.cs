using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace FlyDiag.Profiling;

/// <summary>Records a native process with Linux's <c>perf</c>.</summary>
internal sealed partial class PerfRecorder(int processId) : IRecorder
{
    private const int Hertz = 999;
    private const string Unknown = "[unknown]";

    private static readonly ProfilingTool Perf = new(
        "perf",
        "native code does its work, and profiling that needs 'perf' on the PATH"
    );

    public async Task<List<StackSample>> RecordAsync(Func<Task> work, string scratch, CancellationToken cancellation)
    {
        var data = Path.Combine(scratch, "perf.data");
        var (started, finished) = (
            new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously),
            new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)
        );

        // perf records for as long as its command runs, which says when it has begun and ends with its input.
        string[] arguments =
        [
            "record",
            "-q",
            "-e",
            "cpu-clock:u",
            "-F",
            $"{Hertz}",
            "-g",
            "-k",
            "monotonic",
            "-o",
            data,
            "-p",
            $"{processId}",
            "--",
            "sh",
            "-c",
            "echo; cat",
        ];
        var recording = Perf.RunAsync(arguments, perf =>
            perf.RunAsync((_, ended) => finished.Task.WaitAsync(ended), _ => started.TrySetResult(), cancellation)
        );
        try
        {
            await await Task.WhenAny(started.Task, recording);
            await work();
        }
        finally
        {
            finished.SetResult();
        }

        await recording;
        var boot = DateTime.UtcNow - Stopwatch.GetElapsedTime(0);
        return SamplesOf(
            await Perf.RunAsync(["script", "-i", data, "-F", "time,ip,sym,dso", "--no-inline"], cancellation),
            boot
        );
    }

    /// <summary>
    /// A sample is its time in seconds, then a line with an offset, a name and a file for each frame, innermost first.
    /// </summary>
    /// <param name="boot">When the monotonic clock was at zero.</param>
    internal static List<StackSample> SamplesOf(string script, DateTime boot)
    {
        Dictionary<string, GoFunctions?> programs = [];
        return
        [
            .. from block in script.Split(
                "\n\n",
                StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
            )
            let lines = block.Split('\n', StringSplitOptions.TrimEntries)
            let seconds = double.Parse(lines[0].Split(':')[0], CultureInfo.InvariantCulture)
            let frames = lines
                .Skip(1)
                .Select(line => Frame().Match(line))
                .Where(frame => frame.Success)
                .Reverse()
                .ToList()
            select new StackSample(boot.AddSeconds(seconds), frames.ConvertAll(NameOf), 1000.0 / Hertz)
            {
                Places = frames.ConvertAll(frame => new MethodPlace(frame.Groups["file"].Value)),
            },
        ];

        // Code without symbols goes by the name of its file.
        string NameOf(Match frame)
        {
            var (name, file) = (frame.Groups["name"].Value, frame.Groups["file"].Value);
            if (name != Unknown)
            {
                return name;
            }

            var functions = programs.TryGetValue(file, out var known) ? known : programs[file] = GoFunctions.Read(file);
            return functions?.NameAt(Convert.ToInt64(frame.Groups["offset"].Value, 16))
                ?? (file == Unknown ? "(unknown)" : $"({Path.GetFileName(file)})");
        }
    }

    [GeneratedRegex(@"\A(?<offset>[0-9a-f]{1,16}) (?<name>.*?) \((?<file>[/\[].*)\)\z")]
    private static partial Regex Frame();
}
