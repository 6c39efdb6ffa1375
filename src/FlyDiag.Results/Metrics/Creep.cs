using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Metrics;

/// <summary>
/// How fast a long session's passes slow down. Both sides' readings span the same rounds, so that the machine's drift
/// cancels; only they may be below zero.
/// </summary>
internal sealed class Creep : MetricDefinition
{
    public const string Key = "creep";

    /// <summary>Each of the first half is held against the one that comes half a session later.</summary>
    private const int Stretches = 8;

    public override string Name => Key;

    public override string Words => "Creep";

    public override string Meaning => "time that each edit of a long session adds to later passes";

    public override string Per => " an edit";

    /// <summary>A fifth of the floor is 10 ms in a thousand edits.</summary>
    public override MetricScale Scale { get; } = new(Floor: 0.05);

    public override double LeastThreshold => 0.2;

    public override bool GatesByDefault => true;

    public override bool IsOptional => true;

    /// <summary>A subject that is still speeding up has none.</summary>
    public override Estimate Summarize(IReadOnlyList<double> readings) =>
        base.Summarize(readings).Map(slope => Math.Max(0, slope));

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side)
    {
        var totals = side.Samples.Where(sample => sample.Reading(Leak.Resident) is not null).ToList();
        var (length, half) = (totals.Count / Stretches, Stretches / 2);
        return Enumerable
            .Range(0, length == 0 ? 0 : half)
            .Select(stretch => new Reading(stretch, (Typical(stretch + half) - Typical(stretch)) / (half * length)));

        double Typical(int stretch) =>
            Medians.Of(totals.Skip(stretch * length).Take(length).Select(sample => sample.TotalMs));
    }
}
