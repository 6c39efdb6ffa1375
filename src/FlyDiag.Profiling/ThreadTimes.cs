using System.ComponentModel;
using System.Diagnostics;

namespace FlyDiag.Profiling;

/// <summary>The CPU time of a process's threads, by the system's ids.</summary>
internal static class ThreadTimes
{
    /// <summary>A thread or a process that has ended is left out.</summary>
    public static Dictionary<long, double> MsOf(int processId)
    {
        using var process = Try(() => Process.GetProcessById(processId));
        var threads = Try(() => process?.Threads.Cast<ProcessThread>().ToList()) ?? [];
        return (
            from thread in threads
            let ms = Try<double?>(() => thread.TotalProcessorTime.TotalMilliseconds)
            where ms is not null
            select ((long)thread.Id, ms.Value)
        ).ToDictionary();
    }

    public static Dictionary<long, double> MsSince(Dictionary<long, double> before, int processId) =>
        MsOf(processId)
            .ToDictionary(thread => thread.Key, thread => thread.Value - before.GetValueOrDefault(thread.Key));

    private static T? Try<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception cause) when (cause is ArgumentException or InvalidOperationException or Win32Exception)
        {
            return default;
        }
    }
}
