using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

/// <summary>Measures flicker: the time for which an error that the edit did not touch was missing.</summary>
internal sealed class BlankTime : MetricDefinition
{
    public override string Name => "blank";

    public override string Title => "Blank time";

    public override string Meaning => "longest time that an error which the change did not touch was off the screen";

    /// <summary>With the threshold of 20%, the smallest difference that matters is 50 ms, or three frames.</summary>
    public override MetricScale Scale { get; } = new(Floor: 250);

    public override double LeastThreshold => 0.2;

    public override string Follows => TotalTime.Key;

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side) =>
        ReadingPerSample(side, sample => sample.BlankMs);

    protected override Estimate? DedicatedValueIn(CaseResult result, SubjectInfo? subject) => result.BlankMs;
}
