using System.Diagnostics;
using FlyDiag.Measuring.Processes;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// Keeps the subjects of a comparison on one core, the quickest. A virtual machine's cores change speed each on its
/// own, so a pair cancels the machine far better if both of its samples had the same one.
/// </summary>
internal sealed class SharedCore(IReadOnlyList<ProcessTree> subjects) : IDisposable
{
    private const int MostCandidates = 4;

    /// <summary>CPU time over wall time, up to which a subject has no use for a second core.</summary>
    private const double OneCore = 1.05;

    /// <summary>A move costs the next sample its caches, so it is made only for a clear gain.</summary>
    private const double ClearlyQuicker = 1.15;

    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(300);

    private int? core;
    private long looked;

    /// <summary>
    /// A server that pauses, and then works on several threads, may show the same times.
    /// </summary>
    public static bool Suits(Subject subject, double cpuMs, double totalMs) =>
        subject.Guarantees.NeverPauses && cpuMs <= totalMs * OneCore;

    /// <summary>To be called between rounds, while the subjects rest.</summary>
    public void Choose()
    {
        if (subjects.Count == 0 || Cores.Allowed.Count < 2 || Stopwatch.GetElapsedTime(looked) < LookInterval)
        {
            return;
        }

        var best = Cores
            .Allowed.Take(MostCandidates)
            .MinBy(candidate => Cores.Probe(candidate) * (candidate == core ? 1 : ClearlyQuicker));
        looked = Stopwatch.GetTimestamp();
        if (best != core)
        {
            core = best;
            // Linux tends to wake a pipe's reader on the writer's core, where it reads the clock a time slice late.
            Confine(subjectCores: [best], harnessCores: [.. Cores.Allowed.Except([best])]);
        }
    }

    /// <summary>The subjects prime the next case side by side.</summary>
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
