using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

internal sealed class FirstWork : CountedMetric
{
    public const string Key = "first_work";

    public override string Name => Key;

    public override string Title => "Work until the first diagnostic";

    public override string Meaning => "count of what ran from the change to its first diagnostic";

    public override bool GatesByDefault => true;

    public override string Follows => TotalWork.Key;

    protected override long? Read(CountedSample sample) => sample.FirstWork;
}
