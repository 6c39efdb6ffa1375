using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

internal sealed class AllocatedBytes : CountedMetric
{
    public override string Name => "allocated";

    public override string Title => "Allocated";

    public override string Meaning => "memory allocated in one pass";

    public override MetricUnit Unit => MetricUnit.Bytes;

    public override string Follows => TotalWork.Key;

    protected override long? Read(CountedSample sample) => sample.Allocated;
}
