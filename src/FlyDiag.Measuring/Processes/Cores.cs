using System.Collections;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace FlyDiag.Measuring.Processes;

/// <summary>
/// Reads and sets the cores on which threads may run. This works on Linux only; elsewhere the list of allowed cores is
/// empty.
/// </summary>
internal static class Cores
{
    private const int MaskBytes = 128;
    private const int ThisThread = 0;

    /// <summary>The length of the probe's loop, which takes about two milliseconds.</summary>
    private const int ProbeSteps = 1_000_000;

    /// <summary>The result of the last probe. Storing it keeps the compiler from removing the probe's loop.</summary>
    private static ulong probed;

    /// <summary>The cores that the harness may use, and that its children therefore inherit.</summary>
    public static IReadOnlyList<int> Allowed { get; } = OperatingSystem.IsLinux() ? Of(Environment.ProcessId) : [];

    /// <summary>Returns the cores on which a thread may run, or an empty list if the thread has exited.</summary>
    public static List<int> Of(int thread)
    {
        var mask = new byte[MaskBytes];
        var bits = new BitArray(GetAffinity(thread, MaskBytes, mask) == 0 ? mask : []);
        return [.. Enumerable.Range(0, bits.Length).Where(bits.Get)];
    }

    /// <summary>Restricts a set of threads to the given cores.</summary>
    /// <param name="threads">
    /// Lists the threads. It is called until it returns no new thread, because a thread that was not yet restricted may
    /// have started another, which inherits its cores.
    /// </param>
    public static void Confine(Func<IEnumerable<int>> threads, IReadOnlyList<int> cores)
    {
        HashSet<int> confined = [];
        while (threads().Where(confined.Add).ToList() is { Count: > 0 } found)
        {
            found.ForEach(thread => Confine(thread, cores));
        }
    }

    /// <summary>Returns how long a fixed piece of work takes on a core, including the wait for that core.</summary>
    public static TimeSpan Probe(int core)
    {
        var originalCores = Of(ThisThread);
        var started = Stopwatch.GetTimestamp();
        Confine(ThisThread, [core]);

        // Four independent calculations keep the core's execution units busy, so the loop slows down when the core's
        // other hardware thread is in use.
        var (a, b, c, d) = (1UL, 2UL, 3UL, probed | 4);
        for (var step = 0; step < ProbeSteps; step++)
        {
            (a, b, c, d) = (Mix(a), Mix(b), Mix(c), Mix(d));
        }

        probed = a ^ b ^ c ^ d;
        var time = Stopwatch.GetElapsedTime(started);
        Confine(ThisThread, originalCores);
        return time;

        static ulong Mix(ulong value) => (value ^ (value << 7)) + (value >> 9);
    }

    /// <summary>
    /// Restricts one thread to the given cores. Does nothing if the thread has exited or the system refuses.
    /// </summary>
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
