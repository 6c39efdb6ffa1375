using FlyDiag.Results.Model;

namespace FlyDiag.Counting.Launching;

/// <summary>A launch's running totals at one moment.</summary>
/// <param name="CpuOfEach">The CPU time of each living process, by its id.</param>
/// <param name="UseOfEnded">The CPU time and the page faults of all child processes that have ended.</param>
internal sealed record LaunchTotals(
    Counts Counts,
    Dictionary<int, TimeSpan> CpuOfEach,
    (TimeSpan Cpu, long PageFaults) UseOfEnded
);

/// <summary>The work and the CPU time of one pass, as the difference between the totals before and after it.</summary>
internal sealed class CountedPass
{
    /// <summary>A process that only forwards messages takes less CPU time than this in a pass.</summary>
    private static readonly TimeSpan MostForwardingCpu = TimeSpan.FromMilliseconds(1);

    /// <param name="names">The program name of each process that was seen during the pass, by its id.</param>
    public CountedPass(LaunchTotals before, LaunchTotals after, IReadOnlyDictionary<int, string> names)
    {
        ByFunction = GrowthOf(before.Counts.ByFunction, after.Counts.ByFunction);
        Calls = GrowthOf(before.Counts.Calls, after.Counts.Calls);
        ByPath = after.Counts.ByPath is { } paths ? GrowthOf(before.Counts.ByPath!, paths) : null;
        var firstWork = after.Counts.WorkAtFirstDiagnostic - before.Counts.Work;
        Sample = new CountedSample(
            ByFunction.Sum(entry => entry.Value),
            firstWork > 0 ? firstWork : null,
            after.Counts.Allocated - before.Counts.Allocated
        );

        var countedIds = after.Counts.Processes;
        foreach (var (id, cpu) in after.CpuOfEach)
        {
            AddCpu(cpu - before.CpuOfEach.GetValueOrDefault(id), countedIds.Contains(id));
        }

        // The system reports only one sum for all processes that have ended. That CPU time is treated as counted if
        // a counted process is among those that ended in this pass.
        var newlyCountedIds = countedIds.Except(before.Counts.Processes);
        var endedIds = before.CpuOfEach.Keys.Union(newlyCountedIds).Except(after.CpuOfEach.Keys);
        var cpuBeforePass = endedIds.Aggregate(TimeSpan.Zero, (sum, id) =>
            sum + before.CpuOfEach.GetValueOrDefault(id)
        );
        var hasCountedEnded = endedIds.Any(countedIds.Contains);
        AddCpu(after.UseOfEnded.Cpu - before.UseOfEnded.Cpu - cpuBeforePass, hasCountedEnded);
        HadUncountedChild = after.UseOfEnded.PageFaults > before.UseOfEnded.PageFaults && !hasCountedEnded;
        UncountedPrograms = [.. names.Where(process => DidUncountedWork(process.Key)).Select(process => process.Value)];

        bool DidUncountedWork(int id) =>
            !countedIds.Contains(id)
            && (
                !after.CpuOfEach.TryGetValue(id, out var cpu)
                || cpu - before.CpuOfEach.GetValueOrDefault(id) > MostForwardingCpu
            );
    }

    /// <summary>Whether a child process that the counter does not see ended during this pass.</summary>
    public bool HadUncountedChild { get; }

    /// <summary>The program names of the uncounted processes that did work or ended during this pass.</summary>
    public List<string> UncountedPrograms { get; }

    public CountedSample Sample { get; }

    public List<KeyValuePair<CountedFunction, long>> ByFunction { get; }

    public List<KeyValuePair<CountedFunction, long>> Calls { get; }

    public List<KeyValuePair<CallPath, long>>? ByPath { get; }

    public TimeSpan CountedCpu { get; private set; }

    public TimeSpan UncountedCpu { get; private set; }

    /// <summary>Returns the increase of each total that has increased.</summary>
    private static List<KeyValuePair<T, long>> GrowthOf<T>(
        IReadOnlyDictionary<T, long> before,
        IReadOnlyDictionary<T, long> after
    ) =>
        [
            .. after
                .Select(entry => KeyValuePair.Create(entry.Key, entry.Value - before.GetValueOrDefault(entry.Key)))
                .Where(entry => entry.Value > 0),
        ];

    private void AddCpu(TimeSpan cpu, bool isCounted)
    {
        cpu = cpu > TimeSpan.Zero ? cpu : TimeSpan.Zero;
        if (isCounted)
        {
            CountedCpu += cpu;
        }
        else
        {
            UncountedCpu += cpu;
        }
    }
}
