using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

internal sealed class TotalTime : MetricDefinition
{
    public const string Key = "total";

    public override string Name => Key;

    public override string Title => "Total time";

    public override string Meaning => "time from the change to the end of the pass";

    public override bool GatesByDefault => true;

    public override bool HasPhases => true;

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side) =>
        ReadingPerSample(side, sample => sample.TotalMs);

    protected override Estimate? DedicatedValueIn(CaseResult result, SubjectInfo? subject) => result.TotalMs;
}
