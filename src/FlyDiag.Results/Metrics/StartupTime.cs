using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

internal sealed class StartupTime : MetricDefinition
{
    public override string Name => "startup";

    public override string Title => "Start-up time";

    public override string Meaning => "time from the launch to the first diagnostic";

    public override bool IsPerSubject => true;

    public override bool IsReadFromProcess => true;

    public override bool NeedsOwnStart => true;

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side) => ReadingPerLaunch(side.StartupMs);

    protected override Estimate? DedicatedValueIn(CaseResult result, SubjectInfo? subject) =>
        subject is { StartupMs.Count: > 0 } ? Summarize(subject.StartupMs) : null;
}
