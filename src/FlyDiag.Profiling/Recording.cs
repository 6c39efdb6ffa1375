using System.ComponentModel;
using System.Diagnostics;
using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>
/// The preparations for one profile. A recording provides the environment in which the subject must be started, and
/// chooses the profiler that suits the subject's process.
/// </summary>
internal sealed class Recording : IDisposable
{
    /// <summary>
    /// The CPU time that the trial samples must use before threads can be compared, since a thread's clock ticks only
    /// every 10 ms.
    /// </summary>
    private const int TrialMs = 100;

    private const int MostTrials = 30;

    /// <summary>
    /// If the JavaScript threads use less than this share of the CPU time, an addon is assumed to do the work. The
    /// share is low because the other threads include V8's own collector and compilers, which can take half of the
    /// time.
    /// </summary>
    private const double LeastScriptShare = 0.25;

    private readonly ScratchDirectory scratch = new("profile");

    public string Scratch => scratch.Folder;

    /// <summary>
    /// Returns the subject's environment variables, extended so that every Node process among the subject and its
    /// descendants loads the profiling agent.
    /// </summary>
    public Dictionary<string, string> EnvironmentFor(IReadOnlyDictionary<string, string> own)
    {
        const string options = "NODE_OPTIONS";
        var environment = own.ToDictionary();
        WriteAgent("source-maps.cjs", Scratch);
        var agent = WriteAgent(NodeRecorder.Agent, Scratch)
            .Replace('\\', '/')
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        var existingOptions = own.GetValueOrDefault(options) ?? Environment.GetEnvironmentVariable(options);
        environment[options] = $"{existingOptions} --require \"{agent}\"".Trim();
        return environment;
    }

    /// <summary>
    /// Returns the same recorder as <see cref="RecorderFor"/>, except that it chooses the native profiler if an addon
    /// does the work of a Node process.
    /// </summary>
    /// <param name="sample">A callback that makes the process do its work once.</param>
    public async Task<IRecorder> ChooseRecorderAsync(int processId, Func<Task> sample)
    {
        var recorder = RecorderFor(processId);
        if (
            recorder is not NodeRecorder
            || !OperatingSystem.IsLinux()
            || !ModulesOf(processId).Exists(path => Path.GetExtension(path) == ".node")
        )
        {
            return recorder;
        }

        var before = ThreadTimes.MsOf(processId);
        Dictionary<long, double> usedMs = [];
        for (var count = 0; count < MostTrials && usedMs.Values.Sum() < TrialMs; count++)
        {
            await sample();
            usedMs = ThreadTimes.MsSince(before, processId);
        }

        var scriptMs = NodeRecorder.SystemThreadsOf(processId, Scratch).Sum(usedMs.GetValueOrDefault);
        return scriptMs < LeastScriptShare * usedMs.Values.Sum() ? new PerfRecorder(processId) : recorder;
    }

    /// <summary>Copies an embedded resource of this assembly to a folder, and returns the path of the copy.</summary>
    public static string WriteAgent(string name, string folder)
    {
        using var resource = typeof(Recording).Assembly.GetManifestResourceStream(name)!;
        using var file = File.Create(Path.Combine(folder, name));
        resource.CopyTo(file);
        return file.Name;
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>Returns the recorder for the runtime that the process has loaded.</summary>
    public IRecorder RecorderFor(int processId)
    {
        // A launcher may replace itself with a native program, which leaves the agent's files behind.
        var modules = ModulesOf(processId);
        if (NodeRecorder.ThreadsOf(processId, Scratch).Exists(thread => NodeRecorder.StillRuns(thread, modules)))
        {
            return new NodeRecorder(processId);
        }

        if (modules.Find(path => Path.GetFileNameWithoutExtension(path) is "libjvm" or "jvm") is { } jvm)
        {
            var javaHome = Path.GetFullPath("../../..", jvm + Path.DirectorySeparatorChar);
            return new FlightRecorder(processId, javaHome);
        }

        if (!OperatingSystem.IsLinux() || modules.Exists(path => Path.GetFileName(path) == "libcoreclr.so"))
        {
            return new EventPipeRecorder(processId);
        }

        return new PerfRecorder(processId);
    }

    private static List<string> ModulesOf(int processId)
    {
        try
        {
            using var process = Process.GetProcessById(processId);
            return [.. process.Modules.Cast<ProcessModule>().Select(module => module.FileName)];
        }
        catch (Exception cause) when (cause is ArgumentException or InvalidOperationException or Win32Exception)
        {
            throw new InputException($"process {processId} cannot be profiled: {cause.Message}", cause);
        }
    }
}
