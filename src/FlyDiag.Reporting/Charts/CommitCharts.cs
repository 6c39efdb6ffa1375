using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Charts;

/// <summary>The charts of a commit's page, in order. A chart that has nothing to show returns null.</summary>
internal static class CommitCharts
{
    private static readonly (string Name, Func<Section, SubjectStyles, Figure?> Create)[] All =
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

    /// <summary>Each picture with its file name, less the extension.</summary>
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
        section.Measurements.SelectMany(one => one.Result.Samples, (one, sample) => (one.Subject, one.Case, sample));

    private static (string, Func<Section, SubjectStyles, Figure?>) BySize(MetricDefinition metric) =>
        ($"{metric.Name}-by-size", (section, styles) => SizeChart.Create(section, styles, metric));

    public static List<(string, Style)> Legend(this SubjectStyles styles, IEnumerable<Measurement> shown) =>
        [
            .. shown
                .Select(measurement => measurement.Subject)
                .Distinct()
                .Select(subject => (subject, styles.Of(subject))),
        ];
}
