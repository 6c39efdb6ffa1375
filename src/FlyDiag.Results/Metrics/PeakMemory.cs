using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

internal sealed class PeakMemory : MetricDefinition
{
    public override string Name => "memory";

    public override string Words => "Peak memory";

    public override string Meaning => "peak memory of all of the server's processes";

    public override MetricUnit Unit => MetricUnit.Bytes;

    public override bool IsOfSubject => true;

    public override bool IsOfProcess => true;

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side) => Once(side.PeakMemoryBytes);

    protected override Estimate? OwnField(CaseResult result, SubjectInfo? subject) => Exactly(result.PeakMemoryBytes);
}
