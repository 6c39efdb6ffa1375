using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

internal sealed class FirstTime : MetricDefinition
{
    public const string Key = "first";

    public override string Name => Key;

    public override string Title => "First diagnostic";

    public override string Meaning => "time from the change to its first diagnostic";

    public override bool GatesByDefault => true;

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side) =>
        ReadingPerSample(side, sample => sample.FirstMs);

    protected override Estimate? DedicatedValueIn(CaseResult result, SubjectInfo? subject) => result.FirstMs;
}
