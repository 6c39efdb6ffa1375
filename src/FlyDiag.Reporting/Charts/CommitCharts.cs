using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Charts;

/// <summary>
/// Lists the charts of a commit's page, in order. A chart that has nothing to show returns null, and is skipped.
/// </summary>
internal static class CommitCharts
{
    private static readonly (string Name, Func<Section, SubjectStyles, ChartFigure?> Create)[] All =
    [
        .. MetricCatalog.Headlines.Select(BySize),
        ("ratios", (section, styles) => RatioChart.Create(section, styles, ofCounts: false)),
        ("work-ratios", (section, styles) => RatioChart.Create(section, styles, ofCounts: true)),
        ("times", TimesChart.Create),
        ("timeline", TimelineChart.Create),
        ("burst", BurstChart.Create),
        (SoakChart.Name, (section, styles) => SoakChart.Create(SamplesOf(section), styles.Of)),
        ("phases", (section, _) => PhaseChart.Create(section)),
        ("subjects", SubjectsChart.Create),
    ];

    /// <summary>
    /// Draws a section's charts one by one, and returns each with its file name, without the extension.
    /// </summary>
    public static IEnumerable<(string Name, Picture Picture)> Draw(Section section, SubjectStyles styles)
    {
        var run = section.Newest;
        var source = $"{Wording.Name(run.Commit)} · {Wording.EngineName(run.Engine)} · {Wording.Name(run.Machine)}";
        foreach (var (name, create) in All)
        {
            using var figure = create(section, styles);
            if (figure is not null)
            {
                yield return (section.FilePrefix + name, figure.Draw(source, string.Join(' ', section.Caveats)));
            }
        }
    }

    private static IEnumerable<(string, string, Sample)> SamplesOf(Section section) =>
        section.Measurements.SelectMany(
            measurement => measurement.Result.Samples,
            (measurement, sample) => (measurement.Subject, measurement.Case, sample)
        );

    private static (string, Func<Section, SubjectStyles, ChartFigure?>) BySize(MetricDefinition metric) =>
        ($"{metric.Name}-by-size", (section, styles) => SizeChart.Create(section, styles, metric));

    /// <summary>Returns a legend entry for each subject of these measurements.</summary>
    public static List<(string, Style)> Legend(this SubjectStyles styles, IEnumerable<Measurement> shown) =>
        [
            .. shown
                .Select(measurement => measurement.Subject)
                .Distinct()
                .Select(subject => (subject, styles.Of(subject))),
        ];
}
