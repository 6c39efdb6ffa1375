using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

internal sealed class PeakMemory : MetricDefinition
{
    public override string Name => "memory";

    public override string Title => "Peak memory";

    public override string Meaning => "peak memory of all of the server's processes";

    public override MetricUnit Unit => MetricUnit.Bytes;

    public override bool IsPerSubject => true;

    public override bool IsReadFromProcess => true;

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side) => ReadingPerLaunch(side.PeakMemoryBytes);

    protected override Estimate? DedicatedValueIn(CaseResult result, SubjectInfo? subject) =>
        Exactly(result.PeakMemoryBytes);
}
