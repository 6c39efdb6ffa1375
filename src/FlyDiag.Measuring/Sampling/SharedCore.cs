using System.Diagnostics;
using FlyDiag.Measuring.Processes;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// Keeps the subjects of a comparison on one core, the quickest. The cores of a virtual machine change speed
/// independently, so the machine's noise cancels out far better in a pair whose samples ran on the same core.
/// </summary>
internal sealed class SharedCore(IReadOnlyList<ProcessTree> subjects) : IDisposable
{
    private const int MostCandidates = 4;

    /// <summary>The ratio of CPU time to wall time up to which a subject has no use for a second core.</summary>
    private const double OneCore = 1.05;

    /// <summary>
    /// How much quicker another core must be before the subjects move to it. A move leaves the next sample with cold
    /// caches, so it is made only for a clear gain.
    /// </summary>
    private const double ClearlyQuicker = 1.15;

    private static readonly TimeSpan ProbeInterval = TimeSpan.FromMilliseconds(300);

    private int? core;
    private long lastProbe;

    /// <summary>
    /// Returns whether a subject can be confined to one core without slowing it. The times alone do not prove that: a
    /// server that pauses, and then works on several threads, may show the same ones.
    /// </summary>
    public static bool CanConfine(Subject subject, double cpuMs, double totalMs) =>
        subject.Guarantees.NeverPauses && cpuMs <= totalMs * OneCore;

    /// <summary>Moves the subjects to the quickest core. Call this between rounds, while the subjects rest.</summary>
    public void Choose()
    {
        if (subjects.Count == 0 || Cores.Allowed.Count < 2 || Stopwatch.GetElapsedTime(lastProbe) < ProbeInterval)
        {
            return;
        }

        var best = Cores
            .Allowed.Take(MostCandidates)
            .MinBy(candidate => Cores.Probe(candidate) * (candidate == core ? 1 : ClearlyQuicker));
        lastProbe = Stopwatch.GetTimestamp();
        if (best != core)
        {
            core = best;
            // The harness moves to the other cores. Linux tends to wake a pipe's reader on the writer's core, where the
            // harness would read the clock a time slice late.
            Confine(subjectCores: [best], harnessCores: [.. Cores.Allowed.Except([best])]);
        }
    }

    /// <summary>Allows all cores again, because the subjects prime the next case at the same time.</summary>
    public void Dispose()
    {
        if (core is not null)
        {
            Confine(Cores.Allowed, Cores.Allowed);
        }
    }

    private void Confine(IReadOnlyList<int> subjectCores, IReadOnlyList<int> harnessCores)
    {
        Cores.Confine(() => subjects.SelectMany(tree => tree.Threads()), subjectCores);
        Cores.Confine(() => ProcFiles.Ids("self/task"), harnessCores);
    }
}
