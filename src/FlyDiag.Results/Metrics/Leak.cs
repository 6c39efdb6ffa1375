using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

/// <summary>
/// How fast the floor of a long session's memory rises. Each stretch of edits is a reading of its own, so that one step
/// of a heap is an outlier and no trend.
/// </summary>
internal sealed class Leak : MetricDefinition
{
    public const string Key = "leak";

    /// <summary>The reading of a sample that it is made from.</summary>
    public const string Resident = "resident_bytes";

    private const int Stretches = 8;

    /// <summary>Caches and heaps fill during these.</summary>
    private const int SettlingStretches = 2;

    public override string Name => Key;

    public override string Words => "Leak";

    public override string Meaning => "memory kept for each edit of a long session";

    public override string Per => " an edit";

    public override MetricUnit Unit => MetricUnit.Bytes;

    /// <summary>A fifth of the floor is 20 MB in a thousand edits.</summary>
    public override MetricScale Scale { get; } = new(Floor: 100 * 1024);

    public override double LeastThreshold => 0.2;

    public override bool GatesByDefault => true;

    public override bool IsOptional => true;

    public override bool IsOfProcess => true;

    public override string HiddenBy => Flag.ResidentHeap;

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side)
    {
        var resident = Each(side, sample => sample.Reading(Resident)).Select(one => one.Value).ToList();
        var length = resident.Count / Stretches;
        if (length == 0)
        {
            return [];
        }

        // What is given back at any later time was never kept, so a floor is the least of all that follow.
        var floors = Enumerable
            .Range(SettlingStretches, Stretches - SettlingStretches)
            .Select(stretch => resident.TakeLast((Stretches - stretch) * length).Min())
            .ToList();
        var rises = floors.Zip(floors.Skip(1), (earlier, later) => (later - earlier) / length).ToList();

        // What has stopped growing by the end was a cache.
        var lasting = rises.TakeLast(2).Max();
        return rises.Select((rise, index) => new Reading(index, Math.Min(rise, lasting)));
    }
}
