using System.Diagnostics;

namespace FlyDiag.Highlighting;

/// <summary>
/// Where one pass's time and memory went. The clock is read when the phase changes, never per element.
/// </summary>
public sealed class PassTrace
{
    private readonly long[] ticks = new long[(int)Phase.Publishing + 1];
    private readonly long allocatedBefore = GC.GetTotalAllocatedBytes();
    private readonly int collectionsBefore = GC.CollectionCount(0);
    private readonly TimeSpan pauseBefore = GC.GetTotalPauseDuration();
    private Phase current = Phase.Parse;
    private long since = Stopwatch.GetTimestamp();

    public long Climbs { get; internal set; }

    public long ParentHops { get; internal set; }

    public long CacheLookups { get; internal set; }

    public long AllocatedBytes { get; private set; }

    public int Collections { get; private set; }

    public TimeSpan CollectionPause { get; private set; }

    /// <summary>By the analyzer's full type name.</summary>
    public Dictionary<string, TimeSpan> Analyzers { get; } = [];

    public TimeSpan this[Phase phase] => Stopwatch.GetElapsedTime(0, ticks[(int)phase]);

    /// <summary>Stops the current phase's clock until the scope ends.</summary>
    internal Scope Enter(Phase phase) => new(this, SwitchTo(phase));

    internal T Time<T>(Phase phase, Func<T> work)
    {
        using var scope = Enter(phase);
        return work();
    }

    internal void Stop()
    {
        SwitchTo(current);
        AllocatedBytes = GC.GetTotalAllocatedBytes() - allocatedBefore;
        Collections = GC.CollectionCount(0) - collectionsBefore;
        CollectionPause = GC.GetTotalPauseDuration() - pauseBefore;
    }

    private Phase SwitchTo(Phase next)
    {
        var now = Stopwatch.GetTimestamp();
        var previous = current;
        ticks[(int)previous] += now - since;
        (current, since) = (next, now);
        return previous;
    }

    internal readonly struct Scope(PassTrace trace, Phase outer) : IDisposable
    {
        public void Dispose() => trace.SwitchTo(outer);
    }
}
