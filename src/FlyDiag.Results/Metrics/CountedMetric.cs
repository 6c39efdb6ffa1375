using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Metrics;

/// <summary>
/// A metric that is read in counting launches. Its value is nearly the same in every launch, whatever else the machine
/// is doing.
/// </summary>
internal abstract class CountedMetric : MetricDefinition
{
    public sealed override bool IsCounted => true;

    public override MetricUnit Unit => MetricUnit.Count;

    public sealed override IEnumerable<Reading> ReadingsOf(LaunchSide side) =>
        from entry in side.Counts.Index()
        let count = Read(entry.Item)
        where count > 0
        select new Reading(entry.Index, count.Value);

    /// <summary>
    /// Returns the mean and the range. There are too few counts for a confidence interval, and they have no outliers to
    /// trim.
    /// </summary>
    public sealed override Estimate Summarize(IReadOnlyList<double> readings) =>
        new(readings.Average(), readings.Min(), readings.Max());

    /// <summary>
    /// Returns the ratio of the two counts. Counts need not be paired, but must come from the same counter.
    /// </summary>
    public sealed override Estimate? PairedRatio(CaseResult numerator, CaseResult denominator) =>
        numerator.Counter == denominator.Counter
        && (ValueIn(denominator), ValueIn(numerator)) is ({ Low: > 0 } denominatorCount, { } numeratorCount)
            ? CountRule.RatioOf(denominatorCount, numeratorCount)
            : null;

    protected abstract long? Read(CountedSample sample);
}
