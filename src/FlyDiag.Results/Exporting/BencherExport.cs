using FlyDiag.Results.Model;

namespace FlyDiag.Results.Exporting;

/// <summary>The Bencher Metric Format, whose built-in latency measure is in nanoseconds.</summary>
internal static class BencherExport
{
    private const double NanosecondsPerMs = 1e6;

    public static string Write(IReadOnlyList<Run> runs) =>
        JsonExport.Document(
            Figure
                .Of(runs)
                .Where(figure => figure.Point.Value is not null)
                .ToDictionary(figure => figure.Name, figure => new { Latency = Measure(figure.Point.Value!) })
        );

    private static object Measure(Estimate ms) =>
        new
        {
            Value = ms.Median * NanosecondsPerMs,
            LowerValue = ms.Low * NanosecondsPerMs,
            UpperValue = ms.High * NanosecondsPerMs,
        };
}
