using System.ComponentModel;
using System.Diagnostics;

namespace FlyDiag.Profiling;

/// <summary>Reads the CPU time of a process's threads, by the operating system's thread ids.</summary>
internal static class ThreadTimes
{
    /// <summary>
    /// Returns the milliseconds that each thread has used. A thread that has ended is left out, and the result is empty
    /// if the process has ended.
    /// </summary>
    public static Dictionary<long, double> MsOf(int processId)
    {
        using var process = ReadOrDefault(() => Process.GetProcessById(processId));
        var threads = ReadOrDefault(() => process?.Threads.Cast<ProcessThread>().ToList()) ?? [];
        Dictionary<long, double> msByThread = [];
        foreach (var thread in threads)
        {
            if (ReadOrDefault<double?>(() => thread.TotalProcessorTime.TotalMilliseconds) is { } ms)
            {
                msByThread.Add(thread.Id, ms);
            }
        }

        return msByThread;
    }

    public static Dictionary<long, double> MsSince(Dictionary<long, double> before, int processId) =>
        MsOf(processId)
            .ToDictionary(thread => thread.Key, thread => thread.Value - before.GetValueOrDefault(thread.Key));

    private static T? ReadOrDefault<T>(Func<T> read)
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
