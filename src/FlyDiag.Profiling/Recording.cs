using System.ComponentModel;
using System.Diagnostics;
using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>
/// One profile in the making: what the subject is started with, and which profiler suits its process.
/// </summary>
internal sealed class Recording : IDisposable
{
    /// <summary>Enough CPU time to tell threads apart, whose clocks tick every 10 ms.</summary>
    private const int TrialMs = 100;

    private const int MostTrials = 30;

    /// <summary>The other threads include V8's own collector and compilers, which can take half of the time.</summary>
    private const double LeastScriptShare = 0.25;

    private readonly ScratchDirectory scratch = new("profile");

    public string Scratch => scratch.Folder;

    /// <summary>The subject's variables, with what lets a Node process among its descendants be profiled.</summary>
    public Dictionary<string, string> EnvironmentFor(IReadOnlyDictionary<string, string> own)
    {
        const string options = "NODE_OPTIONS";
        var environment = own.ToDictionary();
        WriteAgent("source-maps.cjs", Scratch);
        var agent = WriteAgent(NodeRecorder.Agent, Scratch)
            .Replace('\\', '/')
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        var given = own.GetValueOrDefault(options) ?? Environment.GetEnvironmentVariable(options);
        environment[options] = $"{given} --require \"{agent}\"".Trim();
        return environment;
    }

    /// <summary>As <see cref="RecorderFor"/>, but a native profiler where an addon of Node does the work.</summary>
    /// <param name="sample">Has the process do its work once.</param>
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
        Dictionary<long, double> used = [];
        for (var count = 0; count < MostTrials && used.Values.Sum() < TrialMs; count++)
        {
            await sample();
            used = ThreadTimes.MsSince(before, processId);
        }

        var inScripts = NodeRecorder.SystemThreadsOf(processId, Scratch).Sum(used.GetValueOrDefault);
        return inScripts < LeastScriptShare * used.Values.Sum() ? new PerfRecorder(processId) : recorder;
    }

    /// <summary>Copies a program that is built into this assembly to a folder, and gives its path.</summary>
    public static string WriteAgent(string name, string folder)
    {
        using var resource = typeof(Recording).Assembly.GetManifestResourceStream(name)!;
        using var file = File.Create(Path.Combine(folder, name));
        resource.CopyTo(file);
        return file.Name;
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>By the runtime that the process has loaded.</summary>
    public IRecorder RecorderFor(int processId)
    {
        // A launcher may replace itself with a native program, which leaves the agent's files behind.
        var modules = ModulesOf(processId);
        if (NodeRecorder.ThreadsOf(processId, Scratch).Exists(thread => NodeRecorder.StillRuns(thread, modules)))
        {
            return new NodeRecorder(processId);
        }

        return modules.Find(path => Path.GetFileNameWithoutExtension(path) is "libjvm" or "jvm") is { } jvm
                ? new FlightRecorder(
                    processId,
                    javaHome: Path.GetFullPath("../../..", jvm + Path.DirectorySeparatorChar)
                )
            : !OperatingSystem.IsLinux() || modules.Exists(path => Path.GetFileName(path) == "libcoreclr.so")
                ? new EventPipeRecorder(processId)
            : new PerfRecorder(processId);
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
