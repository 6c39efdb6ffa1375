using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

internal sealed class TotalWork : CountedMetric
{
    public const string Key = "work";

    public override string Name => Key;

    public override string Title => "Total work";

    public override string Meaning => "count of what ran from the change to the end of the pass";

    public override bool GatesByDefault => true;

    public override bool HasFunctions => true;

    protected override long? Read(CountedSample sample) => sample.Work;
}
