using System.Runtime.InteropServices;

namespace FlyDiag.Measuring.Processes;

/// <summary>A process's CPU time to the nanosecond. /proc counts in ticks of 10 ms, longer than many samples.</summary>
internal static class CpuClock
{
    /// <summary>Null if the process has gone.</summary>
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
