using FlyDiag.Results.Metrics;

namespace FlyDiag.Measuring.Comparing;

internal enum Measure
{
    Time,
    Work,
    Both,

    /// <summary>Time, and work where counting it is quick.</summary>
    Usual,
}

internal static class Measures
{
    public static bool Includes(this Measure measure, MetricDefinition metric) =>
        measure != (metric.IsCounted ? Measure.Time : Measure.Work);
}
