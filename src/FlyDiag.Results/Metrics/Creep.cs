using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Metrics;

/// <summary>
/// The rate at which the passes of a soak slow down. The readings of base and head span the same rounds, so that the
/// machine's drift cancels. A reading may be negative, but a side's summarised value never is.
/// </summary>
internal sealed class Creep : MetricDefinition
{
    public const string Key = "creep";

    /// <summary>
    /// The session is divided into this many stretches. Each stretch of the first half is compared with the stretch
    /// that comes half a session later.
    /// </summary>
    private const int Stretches = 8;

    public override string Name => Key;

    public override string Title => "Creep";

    public override string Meaning => "time that each edit of a long session adds to later passes";

    public override string RateSuffix => " an edit";

    /// <summary>With the threshold of 20%, the smallest difference that matters is 10 ms in a thousand edits.</summary>
    public override MetricScale Scale { get; } = new(Floor: 0.05);

    public override double LeastThreshold => 0.2;

    public override bool GatesByDefault => true;

    public override bool IsOptional => true;

    /// <summary>
    /// Returns the median slope, but no less than 0: a subject that is still speeding up has no creep.
    /// </summary>
    public override Estimate Summarize(IReadOnlyList<double> readings) =>
        base.Summarize(readings).Map(slope => Math.Max(0, slope));

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side)
    {
        var soakSamples = side.Samples.Where(sample => sample.Reading(Leak.Resident) is not null).ToList();
        var (length, half) = (soakSamples.Count / Stretches, Stretches / 2);
        return Enumerable
            .Range(0, length == 0 ? 0 : half)
            .Select(stretch => new Reading(
                stretch,
                (MedianTotalMs(stretch + half) - MedianTotalMs(stretch)) / (half * length)
            ));

        double MedianTotalMs(int stretch) =>
            Medians.Of(soakSamples.Skip(stretch * length).Take(length).Select(sample => sample.TotalMs));
    }
}
