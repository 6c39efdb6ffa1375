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
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var finished = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

        // perf records for as long as its command runs. The command "echo; cat" prints a line to show that recording
        // has begun, and ends when its input is closed.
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
            // The second await throws if perf fails before it has started to record.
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
    /// Parses the output of <c>perf script</c>. A sample there is its time in seconds, followed by one line for each
    /// frame, innermost first, with an offset, a name and a file.
    /// </summary>
    /// <param name="boot">The time at which the monotonic clock was zero.</param>
    internal static List<StackSample> SamplesOf(string script, DateTime boot)
    {
        Dictionary<string, GoFunctions?> goFunctionsByFile = [];
        List<StackSample> samples = [];
        var blocks = script.Split("\n\n", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        foreach (var block in blocks)
        {
            var lines = block.Split('\n', StringSplitOptions.TrimEntries);
            var seconds = double.Parse(lines[0].Split(':')[0], CultureInfo.InvariantCulture);
            var frames = lines.Skip(1).Select(line => Frame().Match(line)).Where(match => match.Success).ToList();
            frames.Reverse();
            samples.Add(
                new StackSample(boot.AddSeconds(seconds), frames.ConvertAll(NameOf), 1000.0 / Hertz)
                {
                    Places = frames.ConvertAll(frame => new MethodPlace(frame.Groups["file"].Value)),
                }
            );
        }

        return samples;

        // Code without symbols is named from Go's own table if the file has one, and otherwise after its file.
        string NameOf(Match frame)
        {
            var (name, file) = (frame.Groups["name"].Value, frame.Groups["file"].Value);
            if (name != Unknown)
            {
                return name;
            }

            if (!goFunctionsByFile.TryGetValue(file, out var functions))
            {
                functions = GoFunctions.Read(file);
                goFunctionsByFile[file] = functions;
            }

            return functions?.NameAt(Convert.ToInt64(frame.Groups["offset"].Value, 16))
                ?? (file == Unknown ? "(unknown)" : $"({Path.GetFileName(file)})");
        }
    }

    [GeneratedRegex(@"\A(?<offset>[0-9a-f]{1,16}) (?<name>.*?) \((?<file>[/\[].*)\)\z")]
    private static partial Regex Frame();
}
