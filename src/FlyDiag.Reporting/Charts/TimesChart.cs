using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;

namespace FlyDiag.Reporting.Charts;

/// <summary>
/// The chart of times by case, for the cases that no other chart names: a user's files, imported benchmarks, and shapes
/// that a single subject ran in only one size.
/// </summary>
internal static class TimesChart
{
    /// <summary>
    /// The width of a label in pixels, which is enough for a benchmark's class, method and parameters.
    /// </summary>
    private const float LongestLabel = 460;

    public static ChartFigure? Create(Section section, SubjectStyles styles)
    {
        var bySize = SizeChart.Families(section);
        var chartedElsewhere = bySize
            .SelectMany(family => family)
            .Concat(section.Measurements.Where(measurement => bySize.Count > 0 && measurement.HasRatio))
            .Where(measurement => measurement.Result.Shape is not null)
            .Select(measurement => measurement.Case)
            .ToHashSet();
        var shown = section.Measurements.Where(measurement => !chartedElsewhere.Contains(measurement.Case)).ToList();
        var metrics = MetricCatalog
            .Headlines.Where(metric => metric.Unit == MetricUnit.Milliseconds)
            .Where(metric => shown.Any(measurement => measurement.Value(metric) is not null))
            .ToList();
        if (metrics.Count == 0)
        {
            return null;
        }

        var prefix = SharedNamespace([.. shown.Select(measurement => measurement.Case)]);
        var layout =
            metrics.Count == 1
                ? new RowLayout<Measurement>(shown, Label, LongestLabel)
                : new RowLayout<Measurement>(shown, Label);
        var panels = layout.Panels(metrics, metric => metric.Title, Value, "time (log scale)");
        var times = metrics.SelectMany(metric => layout.Bounds(measurement => measurement.Value(metric)));
        var scale = Scale.Times(times, maxTicks: metrics.Count == 1 ? 7 : 4);
        foreach (var (panel, metric) in panels.Zip(metrics))
        {
            layout.AddEstimates(
                panel,
                scale,
                measurement => measurement.Value(metric),
                measurement => styles.Of(measurement.Subject)
            );
        }

        return new ChartFigure(
            Title(shown, metrics[^1]),
            "Median with its interval; further left is better." + layout.LeftOutNote,
            styles.Legend(shown),
            panels
        );

        string Label(Measurement measurement) => measurement.Case[prefix.Length..];
    }

    /// <summary>
    /// Returns the namespace that all the names share before their class and method. The labels omit it, because it
    /// would crowd out the part in which they differ. The result is empty if any name is a path.
    /// </summary>
    internal static string SharedNamespace(IReadOnlyList<string> cases)
    {
        var parts = cases.Select(name => name.Split('(')[0].Split('.').SkipLast(2).ToList()).ToList();
        var shared = parts[0]
            .TakeWhile((part, index) => parts.All(nameParts => nameParts.ElementAtOrDefault(index) == part));
        return cases.Any(name => name.Split('(')[0].Contains('/', StringComparison.Ordinal))
            ? ""
            : string.Concat(shared.Select(part => part + "."));
    }

    private static string Value(Measurement measurement, MetricDefinition metric)
    {
        if (measurement.Value(metric) is { } time)
        {
            return Wording.Duration(time.Median);
        }

        return measurement.IsOk ? "" : ResultJson.NameOf(measurement.Result.Status);
    }

    private static string Title(List<Measurement> shown, MetricDefinition metric)
    {
        var timed = shown
            .Where(measurement => measurement.Value(metric) is not null)
            .OrderBy(measurement => measurement.Value(metric)!.Median)
            .ToList();
        var (quickest, slowest) = (
            Wording.Duration(timed[0].Value(metric)!.Median),
            Wording.Duration(timed[^1].Value(metric)!.Median)
        );
        var place = $"({timed[^1].Subject} on {timed[^1].Case})";
        if (quickest == slowest)
        {
            return $"{metric.Title} is {slowest} {place}";
        }

        var cases = Wording.Count(timed.DistinctBy(measurement => measurement.Case).Count(), "case");
        return $"{metric.Title} in {cases} runs from {quickest} to {slowest} {place}";
    }
}
