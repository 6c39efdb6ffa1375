using System.Collections;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace FlyDiag.Measuring.Processes;

/// <summary>Which cores threads may run on. Linux only; elsewhere there are none to choose from.</summary>
internal static class Cores
{
    private const int MaskBytes = 128;
    private const int ThisThread = 0;

    /// <summary>About two milliseconds.</summary>
    private const int ProbeSteps = 1_000_000;

    private static ulong probed;

    /// <summary>Those that the harness may use, and so its children.</summary>
    public static IReadOnlyList<int> Allowed { get; } = OperatingSystem.IsLinux() ? Of(Environment.ProcessId) : [];

    /// <summary>None if the thread has gone.</summary>
    public static List<int> Of(int thread)
    {
        var mask = new byte[MaskBytes];
        var bits = new BitArray(GetAffinity(thread, MaskBytes, mask) == 0 ? mask : []);
        return [.. Enumerable.Range(0, bits.Length).Where(bits.Get)];
    }

    /// <param name="threads">Asked until it has no new one, since a thread passes its cores to those it starts.</param>
    public static void Confine(Func<IEnumerable<int>> threads, IReadOnlyList<int> cores)
    {
        HashSet<int> confined = [];
        while (threads().Where(confined.Add).ToList() is { Count: > 0 } found)
        {
            found.ForEach(thread => Confine(thread, cores));
        }
    }

    /// <summary>How long a fixed piece of work takes there, with the wait for its turn.</summary>
    public static TimeSpan Probe(int core)
    {
        var own = Of(ThisThread);
        var started = Stopwatch.GetTimestamp();
        Confine(ThisThread, [core]);

        // Independent chains fill the core, so they slow down when its other hardware thread is in use.
        var (a, b, c, d) = (1UL, 2UL, 3UL, probed | 4);
        for (var step = 0; step < ProbeSteps; step++)
        {
            (a, b, c, d) = (Mix(a), Mix(b), Mix(c), Mix(d));
        }

        probed = a ^ b ^ c ^ d;
        var time = Stopwatch.GetElapsedTime(started);
        Confine(ThisThread, own);
        return time;

        static ulong Mix(ulong value) => (value ^ (value << 7)) + (value >> 9);
    }

    /// <summary>If the thread has gone, or the system refuses, it stays as it is.</summary>
    private static void Confine(int thread, IEnumerable<int> cores)
    {
        var mask = new byte[MaskBytes];
        foreach (var core in cores)
        {
            mask[core / 8] |= (byte)(1 << (core % 8));
        }

        _ = SetAffinity(thread, MaskBytes, mask);
    }

    [DllImport("libc", EntryPoint = "sched_getaffinity")]
    private static extern int GetAffinity(int thread, nint size, [Out] byte[] mask);

    [DllImport("libc", EntryPoint = "sched_setaffinity")]
    private static extern int SetAffinity(int thread, nint size, byte[] mask);
}
