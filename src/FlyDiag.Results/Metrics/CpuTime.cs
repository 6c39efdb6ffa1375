using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

/// <summary>
/// The CPU time per sample. A launch has one reading, its mean, because work that continues after one sample is counted
/// in the next.
/// </summary>
internal sealed class CpuTime : MetricDefinition
{
    public const string Key = "cpu";

    public override string Name => Key;

    public override string Title => "CPU time";

    public override string Meaning => "CPU time of all of the server's processes for one change";

    public override string Follows => TotalTime.Key;

    public override bool IsReadFromProcess => true;

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side) =>
        ReadingPerLaunch(side.Samples.Average(sample => sample.CpuMs));

    protected override Estimate? DedicatedValueIn(CaseResult result, SubjectInfo? subject) => Exactly(result.CpuMs);
}
