using FlyDiag.Results.Model;

namespace FlyDiag.Counting.Launching;

/// <summary>A launch's totals at one moment.</summary>
/// <param name="CpuOfEach">Of each living process.</param>
/// <param name="UseOfEnded">Of all children that have ended.</param>
internal sealed record Reading(
    Counts Counts,
    Dictionary<int, TimeSpan> CpuOfEach,
    (TimeSpan Cpu, long PageFaults) UseOfEnded
);

/// <summary>What happened between two readings.</summary>
internal sealed class CountedPass
{
    /// <summary>A process that only passes messages on takes less CPU time than this.</summary>
    private static readonly TimeSpan LeastWork = TimeSpan.FromMilliseconds(1);

    /// <param name="names">The program of each process that was seen during the pass.</param>
    public CountedPass(Reading before, Reading after, IReadOnlyDictionary<int, string> names)
    {
        ByFunction = GrowthOf(before.Counts.ByFunction, after.Counts.ByFunction);
        Calls = GrowthOf(before.Counts.Calls, after.Counts.Calls);
        ByPath = after.Counts.ByPath is { } paths ? GrowthOf(before.Counts.ByPath!, paths) : null;
        var first = after.Counts.WorkAtFirstDiagnostic - before.Counts.Work;
        Sample = new CountedSample(
            ByFunction.Sum(entry => entry.Value),
            first > 0 ? first : null,
            after.Counts.Allocated - before.Counts.Allocated
        );

        var counted = after.Counts.Processes;
        foreach (var (id, cpu) in after.CpuOfEach)
        {
            Add(cpu - before.CpuOfEach.GetValueOrDefault(id), counted.Contains(id));
        }

        // The system tells only the sum of the ended, so it is taken as counted if a counted process is among them.
        var ended = before.CpuOfEach.Keys.Union(counted.Except(before.Counts.Processes)).Except(after.CpuOfEach.Keys);
        var earlier = ended.Aggregate(TimeSpan.Zero, (sum, id) => sum + before.CpuOfEach.GetValueOrDefault(id));
        var hasCountedEnded = ended.Any(counted.Contains);
        Add(after.UseOfEnded.Cpu - before.UseOfEnded.Cpu - earlier, hasCountedEnded);
        HadUncountedChild = after.UseOfEnded.PageFaults > before.UseOfEnded.PageFaults && !hasCountedEnded;
        UncountedPrograms = [.. names.Where(process => WorkedUnseen(process.Key)).Select(process => process.Value)];

        bool WorkedUnseen(int id) =>
            !counted.Contains(id)
            && (
                !after.CpuOfEach.TryGetValue(id, out var cpu)
                || cpu - before.CpuOfEach.GetValueOrDefault(id) > LeastWork
            );
    }

    /// <summary>A process that the counter does not see has ended in this pass.</summary>
    public bool HadUncountedChild { get; }

    public List<string> UncountedPrograms { get; }

    public CountedSample Sample { get; }

    public List<KeyValuePair<CountedFunction, long>> ByFunction { get; }

    public List<KeyValuePair<CountedFunction, long>> Calls { get; }

    public List<KeyValuePair<CallPath, long>>? ByPath { get; }

    public TimeSpan CountedCpu { get; private set; }

    public TimeSpan UncountedCpu { get; private set; }

    private static List<KeyValuePair<T, long>> GrowthOf<T>(
        IReadOnlyDictionary<T, long> before,
        IReadOnlyDictionary<T, long> after
    ) =>
        [
            .. after
                .Select(entry => KeyValuePair.Create(entry.Key, entry.Value - before.GetValueOrDefault(entry.Key)))
                .Where(entry => entry.Value > 0),
        ];

    private void Add(TimeSpan cpu, bool isCounted)
    {
        cpu = cpu > TimeSpan.Zero ? cpu : TimeSpan.Zero;
        (CountedCpu, UncountedCpu) = isCounted ? (CountedCpu + cpu, UncountedCpu) : (CountedCpu, UncountedCpu + cpu);
    }
}
