using System.Diagnostics;
using System.Globalization;

namespace FlyDiag.Measuring.Processes;

/// <summary>
/// Measures the CPU time and memory of a process and its descendants. The figures come from /proc; on a system without
/// it, only the root process is seen.
/// </summary>
/// <param name="tag">
/// An entry of the environment (<c>NAME=value</c>) that identifies a daemon as a member after its parent has exited.
/// </param>
internal sealed class ProcessTree(Process root, string tag)
{
    /// <summary>The unit of times in /proc: USER_HZ is 100 on every architecture that .NET runs on.</summary>
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(10);

    private static readonly string[] OwnMemory = ["RssAnon:", "RssShmem:", "VmSwap:"];

    /// <summary>
    /// Whether each living process is a member of the tree, by its id. This is cached, so that only new processes are
    /// examined between samples.
    /// </summary>
    private readonly Dictionary<int, bool> membership = new() { [root.Id] = true };

    public TimeSpan CpuTime()
    {
        if (!ProcFiles.Exist)
        {
            return ReadRoot(process => process.TotalProcessorTime);
        }

        return Members()
            .Aggregate(TimeSpan.Zero, (sum, id) => sum + (CpuClock.Of(id) ?? TimeSpan.Zero) + CpuOfEndedChildren(id));
    }

    /// <summary>Returns the CPU time of each living member, without that of its children.</summary>
    public Dictionary<int, TimeSpan> CpuTimeOfEach() =>
        ProcFiles.Exist
            ? Members().ToDictionary(id => id, id => CpuClock.Of(id) ?? TimeSpan.Zero)
            : new() { [root.Id] = CpuTime() };

    /// <summary>
    /// Returns the CPU time and page faults of all the children that have exited and that a member has waited for.
    /// Their CPU time is counted in coarse ticks, but every child has page faults, so those reveal even a child that
    /// ran very briefly.
    /// </summary>
    public (TimeSpan Cpu, long PageFaults) UsageOfEndedChildren()
    {
        const int FaultsOfChildren = 8;
        var members = ProcFiles.Exist ? Members() : [];
        var faults = members.SelectMany(id => ProcFiles.Stat($"{id}").Skip(FaultsOfChildren).Take(1));
        return (
            members.Aggregate(TimeSpan.Zero, (sum, id) => sum + CpuOfEndedChildren(id)),
            faults.Sum(count => long.Parse(count, CultureInfo.InvariantCulture))
        );
    }

    /// <summary>Returns the name of each living member's program.</summary>
    public Dictionary<int, string> Names() =>
        ProcFiles.Exist ? Members().ToDictionary(id => id, id => ProcFiles.Read($"{id}/comm").Trim()) : [];

    /// <summary>Returns the CPU time of a process's exited children, from the fields cutime and cstime.</summary>
    private static TimeSpan CpuOfEndedChildren(int id) =>
        Tick * ProcFiles.Stat($"{id}").Skip(13).Take(2).Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture));

    /// <summary>
    /// Returns the sum of the members' peak resident sizes since <see cref="ResetPeakMemory"/>, or null if the system
    /// does not report them.
    /// </summary>
    public long? PeakMemoryBytes()
    {
        var bytes = ProcFiles.Exist
            ? PeakOfEach().Values.Sum()
            : ReadRoot(process => Math.Max(process.PeakWorkingSet64, process.WorkingSet64));
        return bytes > 0 ? bytes : null;
    }

    /// <summary>
    /// Returns the memory that all members hold at present. Pages of mapped files are left out, because they are the
    /// system's cache.
    /// </summary>
    public long ResidentBytes() =>
        ProcFiles.Exist
            ? Members().Sum(id => OwnMemory.Sum(label => ProcFiles.StatusKilobytes(id, label))) * 1024
            : ReadRoot(process => process.WorkingSet64);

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

    /// <summary>Returns whether any thread is running or waiting for a core. Always false without /proc.</summary>
    public bool IsRunning() =>
        ProcFiles.Exist
        && Members()
            .Any(id => ProcFiles.Ids($"{id}/task").Any(thread => ProcFiles.Stat($"{id}/task/{thread}") is ["R", ..]));

    public List<int> Threads() => ProcFiles.Exist ? [.. Members().SelectMany(id => ProcFiles.Ids($"{id}/task"))] : [];

    /// <summary>Returns each member's peak resident size, in bytes.</summary>
    public Dictionary<int, long> PeakOfEach() =>
        ProcFiles.Exist ? Members().ToDictionary(id => id, id => ProcFiles.StatusKilobytes(id, "VmHWM:") * 1024) : [];

    /// <summary>Returns whether a member has a socket connection to a local process outside the tree.</summary>
    public bool TalksToOutsider() => ProcFiles.Exist && LocalSockets.HasOutsideConnection(Members());

    private List<int> Members()
    {
        lock (membership)
        {
            var living = ProcFiles.Ids("").ToHashSet();
            foreach (var gone in membership.Keys.Where(id => !living.Contains(id)).ToList())
            {
                membership.Remove(gone);
            }

            return [.. living.Where(IsMember)];
        }
    }

    private bool IsMember(int id)
    {
        if (!membership.TryGetValue(id, out var isMember))
        {
            isMember =
                ProcFiles.Stat($"{id}") is [_, not "0" and var parent, ..]
                && IsMember(int.Parse(parent, CultureInfo.InvariantCulture));
            isMember = isMember || ProcFiles.Read($"{id}/environ").Contains(tag, StringComparison.Ordinal);
            membership[id] = isMember;
        }

        return isMember;
    }

    private T? ReadRoot<T>(Func<Process, T> read)
    {
        try
        {
            root.Refresh();
            return read(root);
        }
        catch (Exception failure) when (failure is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            // The process has exited. The connection to it reports that failure.
            return default;
        }
    }
}
