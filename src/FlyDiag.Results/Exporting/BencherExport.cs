using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Exporting;

/// <summary>Writes the Bencher Metric Format, whose built-in latency measure is in nanoseconds.</summary>
internal static class BencherExport
{
    private const double NanosecondsPerMs = 1e6;

    public static string Write(IReadOnlyList<Run> runs) =>
        JsonExport.Document(
            ExportRow.Of(runs).Where(row => row.Point.Value is not null).ToDictionary(row => row.Name, MeasuresOf)
        );

    private static Dictionary<string, object> MeasuresOf(ExportRow row)
    {
        var (measure, factor) =
            row.Unit == MetricUnit.Milliseconds ? ("latency", NanosecondsPerMs) : (row.Unit.Name, 1);
        var value = row.Point.Value!.Map(number => number * factor);
        return new()
        {
            [measure] = new
            {
                Value = value.Median,
                LowerValue = value.Low,
                UpperValue = value.High,
            },
        };
    }
}
