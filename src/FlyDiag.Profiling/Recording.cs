using System.ComponentModel;
using System.Diagnostics;
using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>
/// One profile in the making: what the subject is started with, and which profiler suits its process.
/// </summary>
internal sealed class Recording : IDisposable
{
    public string Scratch { get; } = Directory.CreateTempSubdirectory("flydiag-profile-").FullName;

    /// <summary>The subject's variables, with what lets a Node process among its descendants be profiled.</summary>
    public Dictionary<string, string> EnvironmentFor(IReadOnlyDictionary<string, string> own)
    {
        const string options = "NODE_OPTIONS";
        var environment = own.ToDictionary();
        var agent = WriteAgent(NodeRecorder.Agent, Scratch)
            .Replace('\\', '/')
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        var given = own.GetValueOrDefault(options) ?? Environment.GetEnvironmentVariable(options);
        environment[options] = $"{given} --require \"{agent}\"".Trim();
        return environment;
    }

    public Task<List<StackSample>> RecordAsync(int processId, Func<Task> work, CancellationToken cancellation) =>
        RecorderFor(processId).RecordAsync(work, Scratch, cancellation);

    /// <summary>Copies a program that is built into this assembly to a folder, and gives its path.</summary>
    public static string WriteAgent(string name, string folder)
    {
        using var resource = typeof(Recording).Assembly.GetManifestResourceStream(name)!;
        using var file = File.Create(Path.Combine(folder, name));
        resource.CopyTo(file);
        return file.Name;
    }

    public void Dispose() => TemporaryFolder.Remove(Scratch);

    private IRecorder RecorderFor(int processId)
    {
        if (NodeRecorder.ThreadsOf(processId, Scratch).Count > 0)
        {
            return new NodeRecorder(processId);
        }

        var modules = ModulesOf(processId);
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
