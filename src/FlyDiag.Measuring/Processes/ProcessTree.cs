using System.Diagnostics;
using System.Globalization;

namespace FlyDiag.Measuring.Processes;

/// <summary>What a process and its descendants use. Read from /proc; elsewhere only the root process is seen.</summary>
/// <param name="tag">An entry of the environment, by which a daemon is known after its parent has left it.</param>
internal sealed class ProcessTree(Process root, string tag)
{
    /// <summary>The unit of times in /proc: USER_HZ is 100 on every architecture that .NET runs on.</summary>
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(10);

    private static readonly string[] OwnMemory = ["RssAnon:", "RssShmem:", "VmSwap:"];

    /// <summary>
    /// Whether each living process is a member. Only new ones are looked at, since this runs between samples.
    /// </summary>
    private readonly Dictionary<int, bool> known = new() { [root.Id] = true };

    public TimeSpan CpuTime()
    {
        if (!ProcFiles.Exist)
        {
            return OfRoot(process => process.TotalProcessorTime);
        }

        return Members()
            .Aggregate(TimeSpan.Zero, (sum, id) => sum + (CpuClock.Of(id) ?? TimeSpan.Zero) + OfEndedChildren(id));
    }

    /// <summary>Each living member's own CPU time.</summary>
    public Dictionary<int, TimeSpan> CpuTimeOfEach() =>
        ProcFiles.Exist
            ? Members().ToDictionary(id => id, id => CpuClock.Of(id) ?? TimeSpan.Zero)
            : new() { [root.Id] = CpuTime() };

    /// <summary>
    /// What all the children have used that members have waited for. Their CPU time comes in ticks, but each child
    /// has page faults, so those show that one has ended however briefly it ran.
    /// </summary>
    public (TimeSpan Cpu, long PageFaults) UseOfEnded()
    {
        const int FaultsOfChildren = 8;
        var members = ProcFiles.Exist ? Members() : [];
        var faults = members.SelectMany(id => ProcFiles.Stat($"{id}").Skip(FaultsOfChildren).Take(1));
        return (
            members.Aggregate(TimeSpan.Zero, (sum, id) => sum + OfEndedChildren(id)),
            faults.Sum(count => long.Parse(count, CultureInfo.InvariantCulture))
        );
    }

    /// <summary>The name of each living member's program.</summary>
    public Dictionary<int, string> Names() =>
        ProcFiles.Exist ? Members().ToDictionary(id => id, id => ProcFiles.Read($"{id}/comm").Trim()) : [];

    /// <summary>The fields cutime and cstime.</summary>
    private static TimeSpan OfEndedChildren(int id) =>
        Tick * ProcFiles.Stat($"{id}").Skip(13).Take(2).Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture));

    /// <summary>
    /// The sum of each member's largest resident size since <see cref="ResetPeakMemory"/>; null where the system does
    /// not tell.
    /// </summary>
    public long? PeakMemoryBytes()
    {
        var bytes = ProcFiles.Exist
            ? PeakOfEach().Values.Sum()
            : OfRoot(process => Math.Max(process.PeakWorkingSet64, process.WorkingSet64));
        return bytes > 0 ? bytes : null;
    }

    /// <summary>
    /// Gives what all members hold now. Pages of mapped files are the system's cache, and are left out.
    /// </summary>
    public long ResidentBytes() =>
        ProcFiles.Exist
            ? Members().Sum(id => OwnMemory.Sum(label => ProcFiles.StatusKilobytes(id, label))) * 1024
            : OfRoot(process => process.WorkingSet64);

    public bool HasJvm() =>
        ProcFiles.Exist
        && Members().Any(id => ProcFiles.Read($"{id}/maps").Contains("/libjvm.so", StringComparison.Ordinal));

    public void ResetPeakMemory()
    {
        foreach (var id in ProcFiles.Exist ? Members() : [])
        {
            ProcFiles.TryWrite($"{id}/clear_refs", "5");
        }
    }

    /// <summary>Whether any thread is running or waiting for a core; false where the system does not tell.</summary>
    public bool IsRunning() =>
        ProcFiles.Exist
        && Members()
            .Any(id => ProcFiles.Ids($"{id}/task").Any(thread => ProcFiles.Stat($"{id}/task/{thread}") is ["R", ..]));

    public List<int> Threads() => ProcFiles.Exist ? [.. Members().SelectMany(id => ProcFiles.Ids($"{id}/task"))] : [];

    /// <summary>Each member's largest resident size, in bytes.</summary>
    public Dictionary<int, long> PeakOfEach() =>
        ProcFiles.Exist ? Members().ToDictionary(id => id, id => ProcFiles.StatusKilobytes(id, "VmHWM:") * 1024) : [];

    public bool TalksToOutsider() => ProcFiles.Exist && LocalSockets.HaveOutsideEnd(Members());

    private List<int> Members()
    {
        lock (known)
        {
            var living = ProcFiles.Ids("").ToHashSet();
            foreach (var gone in known.Keys.Where(id => !living.Contains(id)).ToList())
            {
                known.Remove(gone);
            }

            return [.. living.Where(IsMember)];
        }
    }

    private bool IsMember(int id)
    {
        if (!known.TryGetValue(id, out var isMember))
        {
            isMember =
                ProcFiles.Stat($"{id}") is [_, not "0" and var parent, ..]
                && IsMember(int.Parse(parent, CultureInfo.InvariantCulture));
            isMember = isMember || ProcFiles.Read($"{id}/environ").Contains(tag, StringComparison.Ordinal);
            known[id] = isMember;
        }

        return isMember;
    }

    private T? OfRoot<T>(Func<Process, T> read)
    {
        try
        {
            root.Refresh();
            return read(root);
        }
        catch (Exception failure) when (failure is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            // It has exited, which the connection reports.
            return default;
        }
    }
}
