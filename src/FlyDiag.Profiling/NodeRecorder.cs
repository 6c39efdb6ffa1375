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

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>
    /// A worker that is blocked on its queue never answers; one that can does so soon after the first.
    /// </summary>
    private static readonly TimeSpan PatienceForOthers = TimeSpan.FromSeconds(5);

    /// <summary>The paths of their files, less the ending.</summary>
    public static List<string> ThreadsOf(int processId, string scratch) =>
        [.. Directory.GetFiles(scratch, $"{processId}.*.ready").Select(path => path[..^"ready".Length])];

    /// <summary>Whether the program that loaded the agent is among the process's modules.</summary>
    public static bool StillRuns(string thread, List<string> modules) =>
        !OperatingSystem.IsLinux() || modules.Contains(File.ReadAllText(thread + "program"));

    /// <summary>The system's ids of the threads that run JavaScript; on Linux only.</summary>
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
                var done = threads.FindAll(thread => File.Exists(thread + answer));
                if (
                    done.Count == threads.Count
                    || (done.Count > 0 && waiting.Elapsed > (answer == "started" ? PatienceForOthers : Patience))
                )
                {
                    return done;
                }

                if (waiting.Elapsed > Patience)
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
        var micros = profile.StartTime - profile.EndTime;
        return
        [
            .. profile.Samples.Zip(profile.TimeDeltas, (id, delta) =>
                new StackSample(
                    DateTime.UnixEpoch.AddMilliseconds(answer.StoppedMs + ((micros += delta) / 1000)),
                    stacks[id].Names,
                    Math.Max(0, delta) / 1000
                )
                {
                    Places = stacks[id].Places,
                }
            ),
        ];

        // "(program)" is time outside JavaScript, which in a server is mostly waiting. The agent is no part of it.
        (List<string> Names, List<MethodPlace> Places) StackOf(Node leaf)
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

    /// <summary>Times are in microseconds.</summary>
    private sealed record V8Profile(
        List<Node> Nodes,
        double StartTime,
        double EndTime,
        List<int> Samples,
        List<double> TimeDeltas
    );

    private sealed record Node(int Id, CallFrame CallFrame, List<int>? Children);

    private sealed record CallFrame(string FunctionName, string? Url, string? Module, string? File, int? Line);
}
