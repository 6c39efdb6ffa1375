using System.Diagnostics;
using System.Text.Json;
using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>
/// Records every thread of a Node process with V8's profiler, through the agent that each has loaded.
/// </summary>
internal sealed class NodeRecorder(int processId) : IRecorder
{
    public const string Agent = "profile-agent.cjs";

    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(30);

    /// <summary>
    /// The time limit for the other threads to start profiling, if at least one has started. A worker that is blocked
    /// on its queue never answers, and a worker that can answer does so soon after the first thread.
    /// </summary>
    private static readonly TimeSpan WorkerStartTimeout = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Returns the threads that have loaded the agent. Each is represented by the common path of its files, up to and
    /// including the dot before the extension.
    /// </summary>
    public static List<string> ThreadsOf(int processId, string scratch) =>
        [.. Directory.GetFiles(scratch, $"{processId}.*.ready").Select(path => path[..^"ready".Length])];

    /// <summary>
    /// Returns whether the program that loaded the agent is still among the process's modules. This is checked only on
    /// Linux.
    /// </summary>
    public static bool StillRuns(string thread, List<string> modules) =>
        !OperatingSystem.IsLinux() || modules.Contains(File.ReadAllText(thread + "program"));

    /// <summary>
    /// Returns the operating system's ids of the threads that run JavaScript. They are known only on Linux.
    /// </summary>
    public static List<long> SystemThreadsOf(int processId, string scratch) =>
        [
            .. ThreadsOf(processId, scratch)
                .Select(thread => long.TryParse(File.ReadAllText(thread + "ready"), out var id) ? id : 0),
        ];

    public async Task<List<StackSample>> RecordAsync(Func<Task> work, string scratch, CancellationToken cancellation)
    {
        var started = await AskAsync(ThreadsOf(processId, scratch), "start", "started");
        await work();
        var stopped = await AskAsync(started, "stop", "profile");
        return [.. stopped.SelectMany(thread => SamplesOf(File.ReadAllText(thread + "profile")))];

        async Task<List<string>> AskAsync(List<string> threads, string request, string answer)
        {
            File.Create(Path.Combine(scratch, $"{processId}.{request}")).Dispose();
            for (var waiting = Stopwatch.StartNew(); ; await Task.Delay(10, cancellation))
            {
                var answered = threads.FindAll(thread => File.Exists(thread + answer));
                var limitForOthers = answer == "started" ? WorkerStartTimeout : AnswerTimeout;
                if (answered.Count == threads.Count || (answered.Count > 0 && waiting.Elapsed > limitForOthers))
                {
                    return answered;
                }

                if (waiting.Elapsed > AnswerTimeout)
                {
                    throw new InputException(
                        $"process {processId} cannot be profiled: it has ended, or its event loop does not turn"
                    );
                }
            }
        }
    }

    internal static List<StackSample> SamplesOf(string json)
    {
        var answer = JsonSerializer.Deserialize<Answer>(json, JsonSerializerOptions.Web)!;
        var profile = answer.Profile ?? throw new InputException("Node's inspector gave no profile");
        var parents = profile
            .Nodes.SelectMany(node => node.Children ?? [], (node, child) => (node, child))
            .ToDictionary(link => link.child, link => link.node);
        var nodes = profile.Nodes.ToDictionary(node => node.Id);
        var stacks = profile.Samples.Distinct().ToDictionary(id => id, id => StackOf(nodes[id]));

        // V8's clock has an arbitrary origin, so each sample is dated by its distance from the end of the profile.
        var microsFromStop = profile.StartTime - profile.EndTime;
        List<StackSample> samples = [];
        foreach (var (nodeId, deltaMicros) in profile.Samples.Zip(profile.TimeDeltas))
        {
            microsFromStop += deltaMicros;
            var time = DateTime.UnixEpoch.AddMilliseconds(answer.StoppedMs + (microsFromStop / 1000));
            var stack = stacks[nodeId];
            samples.Add(new StackSample(time, stack.Names, Math.Max(0, deltaMicros) / 1000) { Places = stack.Places });
        }

        return samples;

        // The stack is empty for time that is not the subject's work: the agent's own time, "(idle)", and "(program)".
        // The last is time outside JavaScript, which in a server is mostly waiting.
        (List<string> Names, List<MethodPlace> Places) StackOf(ProfileNode leaf)
        {
            List<CallFrame> frames = [];
            for (var node = leaf; parents.TryGetValue(node.Id, out var parent); node = parent)
            {
                frames.Insert(0, node.CallFrame);
            }

            var isAgent = frames.Exists(frame => frame.Url?.EndsWith(Agent, StringComparison.Ordinal) == true);
            frames = isAgent || frames is [{ FunctionName: "(idle)" or "(program)" }] ? [] : frames;
            return (
                frames.ConvertAll(frame => frame.FunctionName is { Length: > 0 } name ? name : "(anonymous)"),
                frames.ConvertAll(frame => new MethodPlace(frame.Module, frame.File, frame.Line))
            );
        }
    }

    private sealed record Answer(double StoppedMs, V8Profile? Profile);

    /// <summary>A profile as V8's inspector returns it. Its times are in microseconds.</summary>
    private sealed record V8Profile(
        List<ProfileNode> Nodes,
        double StartTime,
        double EndTime,
        List<int> Samples,
        List<double> TimeDeltas
    );

    private sealed record ProfileNode(int Id, CallFrame CallFrame, List<int>? Children);

    private sealed record CallFrame(string FunctionName, string? Url, string? Module, string? File, int? Line);
}
