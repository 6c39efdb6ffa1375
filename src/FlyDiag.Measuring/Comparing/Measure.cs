using FlyDiag.Results.Metrics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>What a command measures: times, counts of work, or both.</summary>
internal enum Measure
{
    Time,
    Work,
    Both,

    /// <summary>The command line's default: time, and also work where counting it is quick.</summary>
    Usual,
}

internal static class Measures
{
    public static bool Includes(this Measure measure, MetricDefinition metric) =>
        measure != (metric.IsCounted ? Measure.Time : Measure.Work);
}
