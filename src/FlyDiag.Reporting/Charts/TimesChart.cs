using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;

namespace FlyDiag.Reporting.Charts;

/// <summary>
/// Times by case, for the cases that no other chart names: a user's files, imported benchmarks, a lone subject's single
/// sizes.
/// </summary>
internal static class TimesChart
{
    /// <summary>Room for a benchmark's class, method and parameters.</summary>
    private const float LongestLabel = 460;

    public static Figure? Create(Section section, SubjectStyles styles)
    {
        var bySize = SizeChart.Families(section);
        var named = bySize
            .SelectMany(family => family)
            .Concat(section.Measurements.Where(measurement => bySize.Count > 0 && measurement.HasRatio))
            .Where(measurement => measurement.Result.Shape is not null)
            .Select(measurement => measurement.Case)
            .ToHashSet();
        var shown = section.Measurements.Where(measurement => !named.Contains(measurement.Case)).ToList();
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
        var panels = layout.Panels(metrics, metric => metric.Words, Value, "time (log scale)");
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

        return new Figure(
            Title(shown, metrics[^1]),
            "Median with its interval; further left is better." + layout.LeftOutNote,
            styles.Legend(shown),
            panels
        );

        string Label(Measurement measurement) => measurement.Case[prefix.Length..];
    }

    /// <summary>
    /// What all names begin with before a class and its method; it would crowd out the part that tells them apart.
    /// </summary>
    internal static string SharedNamespace(IReadOnlyList<string> cases)
    {
        var parts = cases.Select(name => name.Split('(')[0].Split('.').SkipLast(2).ToList()).ToList();
        var shared = parts[0].TakeWhile((part, index) => parts.All(other => other.ElementAtOrDefault(index) == part));
        return cases.Any(name => name.Split('(')[0].Contains('/', StringComparison.Ordinal))
            ? ""
            : string.Concat(shared.Select(part => part + "."));
    }

    private static string Value(Measurement measurement, MetricDefinition metric) =>
        measurement.Value(metric) is { } time ? Wording.Duration(time.Median)
        : measurement.IsOk ? ""
        : ResultJson.NameOf(measurement.Result.Status);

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
        var cases = Wording.Count(timed.DistinctBy(measurement => measurement.Case).Count(), "case");
        return $"{metric.Words} of the {cases} here "
            + $"{(quickest == slowest ? "is" : $"runs from {quickest} to")} {slowest} ({timed[^1].Subject} on "
            + $"{timed[^1].Case})";
    }
}
