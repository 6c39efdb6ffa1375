using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

/// <summary>
/// The rate at which the lowest memory use rises during a soak. The session is divided into stretches of edits, and
/// each rise from one stretch to the next is a separate reading. A single jump in the heap's size is therefore an
/// outlier, and not a trend.
/// </summary>
internal sealed class Leak : MetricDefinition
{
    public const string Key = "leak";

    /// <summary>The name of the sample's reading from which this metric is computed.</summary>
    public const string Resident = "resident_bytes";

    private const int Stretches = 8;

    /// <summary>The number of stretches that are ignored at the start, while caches and heaps fill.</summary>
    private const int SettlingStretches = 2;

    public override string Name => Key;

    public override string Title => "Leak";

    public override string Meaning => "memory kept for each edit of a long session";

    public override string RateSuffix => " an edit";

    public override MetricUnit Unit => MetricUnit.Bytes;

    /// <summary>With the threshold of 20%, the smallest difference that matters is 20 MB in a thousand edits.</summary>
    public override MetricScale Scale { get; } = new(Floor: 100 * 1024);

    public override double LeastThreshold => 0.2;

    public override bool GatesByDefault => true;

    public override bool IsOptional => true;

    public override bool IsReadFromProcess => true;

    public override string HiddenBy => Flag.ResidentHeap;

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side)
    {
        var resident = ReadingPerSample(side, sample => sample.Reading(Resident))
            .Select(reading => reading.Value)
            .ToList();
        var length = resident.Count / Stretches;
        if (length == 0)
        {
            return [];
        }

        // Memory that is released at any later time has not leaked, so a stretch's floor is the lowest value from its
        // start to the end of the session.
        var floors = Enumerable
            .Range(SettlingStretches, Stretches - SettlingStretches)
            .Select(stretch => resident.TakeLast((Stretches - stretch) * length).Min())
            .ToList();
        var rises = floors.Zip(floors.Skip(1), (earlier, later) => (later - earlier) / length).ToList();

        // Growth that has stopped by the end was a cache filling, so no reading may exceed the final rate of growth.
        var finalRise = rises.TakeLast(2).Max();
        return rises.Select((rise, index) => new Reading(index, Math.Min(rise, finalRise)));
    }
}
