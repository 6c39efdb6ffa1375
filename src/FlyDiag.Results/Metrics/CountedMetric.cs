using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Metrics;

/// <summary>Read in counting launches, and so nearly the same in each, whatever else the machine does.</summary>
internal abstract class CountedMetric : MetricDefinition
{
    public sealed override bool IsCounted => true;

    public override MetricUnit Unit => MetricUnit.Count;

    public sealed override IEnumerable<Reading> ReadingsOf(LaunchSide side) =>
        from entry in side.Counts.Index()
        let count = Read(entry.Item)
        where count > 0
        select new Reading(entry.Index, count.Value);

    /// <summary>There are too few for a confidence interval, and no outliers to trim.</summary>
    public sealed override Estimate Summarize(IReadOnlyList<double> readings) =>
        new(readings.Average(), readings.Min(), readings.Max());

    /// <summary>Counts need no pairs, but the same counter.</summary>
    public sealed override Estimate? PairedRatio(CaseResult numerator, CaseResult denominator) =>
        numerator.Counter == denominator.Counter
        && (ValueIn(denominator), ValueIn(numerator)) is ({ Low: > 0 } below, { } above)
            ? CountRule.RatioOf(below, above)
            : null;

    protected abstract long? Read(CountedSample sample);
}
