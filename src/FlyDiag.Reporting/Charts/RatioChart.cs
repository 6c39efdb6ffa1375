using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Charts;

/// <summary>
/// The chart of each subject's paired ratio against the reference subject, with its interval, for every case.
/// </summary>
internal static class RatioChart
{
    /// <summary>
    /// The smallest difference that the title counts. Among dozens of 95% intervals, a few exclude 1 by chance.
    /// </summary>
    private const double SmallestCountedDifference = 0.05;

    public static ChartFigure? Create(Section section, SubjectStyles styles, bool ofCounts)
    {
        var paired = section.Measurements.Where(measurement => measurement.Reference is not null).ToList();
        var metrics = MetricCatalog
            .Headlines.Where(metric =>
                metric.IsCounted == ofCounts && paired.Exists(measurement => measurement.Ratio(metric) is not null)
            )
            .ToList();
        if (metrics.Count == 0)
        {
            return null;
        }

        var layout = new RowLayout<Measurement>(paired, measurement => measurement.Case);
        var what = ofCounts ? "work" : "time";
        var panels = layout.Panels(metrics, metric => metric.Title, Value, $"{what} ÷ reference's {what} (log scale)");
        foreach (var (panel, metric) in panels.Zip(metrics))
        {
            panel.AddLineAtOne();
            var scale = Scale.Log([.. layout.Bounds(measurement => measurement.Ratio(metric)), 0.8, 1.25], maxTicks: 6);
            layout.AddEstimates(
                panel,
                scale,
                measurement => measurement.Ratio(metric),
                measurement => styles.Of(measurement.Subject)
            );
        }

        var references = paired.Select(measurement => measurement.Reference!.Subject).Distinct().ToList();
        var note =
            (
                ofCounts
                    ? "The ratio of the counts, with its range. "
                    : "Median ratio of samples taken back to back, with its 95% interval. "
            )
            + $"Left of the line is {Wording.Directions(metrics[0]).Less} "
            + $"than the case's reference ({string.Join(", ", references)}).";
        return new ChartFigure(
            Title(paired, references, metrics),
            note + layout.LeftOutNote,
            styles.Legend(paired),
            panels
        );
    }

    private static string Value(Measurement measurement, MetricDefinition metric)
    {
        if (measurement.Ratio(metric) is { } ratio)
        {
            return Wording.DescribeRatio(ratio, metric: metric);
        }

        if (!measurement.IsOk)
        {
            return ResultJson.NameOf(measurement.Result.Status);
        }

        if (measurement.Reference!.Status != CaseStatus.Ok)
        {
            return "reference failed";
        }

        return metric.IsCounted ? "no count" : "no pairs";
    }

    private static string Title(List<Measurement> paired, List<string> references, List<MetricDefinition> metrics)
    {
        var subjects = paired.Select(measurement => measurement.Subject).Distinct().ToList();
        var against = references is [var reference] ? reference : "the references";
        var (opening, noun) = subjects is [var subject]
            ? ($"{subject} against {against}", "case")
            : ($"Against {against}", "result");
        var tallies = metrics.Select(metric =>
            $"the {metric.Title.ToLowerInvariant()} is {Tally(paired, metric, noun)}"
        );
        return $"{opening}: {string.Join("; ", tallies)}";
    }

    private static string Tally(List<Measurement> paired, MetricDefinition metric, string noun)
    {
        var ratios = paired.Select(measurement => measurement.Ratio(metric)).OfType<Estimate>().ToList();
        var sooner = ratios.Count(ratio => ratio.High < 1 && ratio.Median <= 1 - SmallestCountedDifference);
        var later = ratios.Count(ratio => ratio.Low > 1 && ratio.Median >= 1 + SmallestCountedDifference);
        var (by, all) = ($"{Wording.Exact(SmallestCountedDifference * 100)}%", Wording.Count(ratios.Count, noun));
        var (less, more) = Wording.Directions(metric);
        return (sooner, later) switch
        {
            (0, 0) => $"nowhere clearly {by} {less} or {more}",
            (_, 0) => $"at least {by} {less} in {sooner} of {all}",
            (0, _) => $"at least {by} {more} in {later} of {all}",
            _ => $"at least {by} {less} in {sooner} of {all} and {more} in {later}",
        };
    }
}
