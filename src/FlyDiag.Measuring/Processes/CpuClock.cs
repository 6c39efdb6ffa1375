using System.Runtime.InteropServices;

namespace FlyDiag.Measuring.Processes;

/// <summary>
/// Reads a process's CPU time from its nanosecond clock. /proc counts in ticks of 10 ms, and a sample often takes less
/// than that.
/// </summary>
internal static class CpuClock
{
    /// <summary>Returns the process's CPU time, or null if the process has exited.</summary>
    public static TimeSpan? Of(int processId) =>
        GetClockId(processId, out var clock) == 0 && GetTime(clock, out var time) == 0
            ? TimeSpan.FromSeconds(time.Seconds) + TimeSpan.FromTicks(time.Nanoseconds / TimeSpan.NanosecondsPerTick)
            : null;

    [DllImport("libc", EntryPoint = "clock_getcpuclockid")]
    private static extern int GetClockId(int processId, out int clock);

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, out TimeSpec time);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct TimeSpec(nint Seconds, nint Nanoseconds);
}
