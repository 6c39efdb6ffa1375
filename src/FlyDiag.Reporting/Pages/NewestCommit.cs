using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Pages;

/// <summary>The newest commit's subjects side by side, as the front page shows them.</summary>
internal static class NewestCommit
{
    private const int MostCases = 12;
    private const string ChartName = "newest";

    /// <summary>Null where none of its runs can be read.</summary>
    /// <param name="withChart">There is no history yet, so the page opens with this commit's first chart.</param>
    public static object? Of(Site site, CommitInfo commit, bool withChart)
    {
        if (Section.Of(site.Store.Load(commit.Id)) is not [var section, ..])
        {
            return null;
        }

        var cases = section.Measurements.GroupBy(one => one.Case).ToList();
        var shown = cases.Take(MostCases).ToList();
        var all = shown.SelectMany(row => row).ToList();
        var subjects = all.Select(one => one.Subject).Distinct().ToList();
        var metrics = MetricCatalog
            .Headlines.Where(metric => metric.Follows is null && all.Exists(one => one.Value(metric) is not null))
            .ToList();
        metrics = metrics.Count > 0 ? metrics : [MetricCatalog.Of(TotalTime.Key)];
        var columns = metrics
            .SelectMany(_ => subjects, (metric, subject) => (Metric: metric, Subject: subject))
            .ToList();
        var chart = withChart ? CommitCharts.Draw(section, site.Styles).FirstOrDefault().Picture : null;
        Array.ForEach(Picture.FileNames(ChartName), name => File.Delete(Path.Combine(site.Store.Root, name)));
        chart?.Save(site.Store.Root, ChartName);
        return new
        {
            Chart = chart is null
                ? null
                : new
                {
                    Name = ChartName,
                    chart.Title,
                    chart.Width,
                    chart.Height,
                },
            section.Newest.Commit.Dirty,
            Answers = metrics
                .Select(metric => SizeChart.Answer(section, metric))
                .OfType<string>()
                .Where(answer => answer != chart?.Title)
                .ToList(),
            Caveats = section.Caveats.ToList(),
            Metrics = metrics.ConvertAll(metric => metric.Words),
            Span = subjects.Count,
            Subjects = columns.ConvertAll(column => new Cell(
                column.Subject,
                Swatch: site.Styles.Of(column.Subject).Color.ToStringRGB()
            )),
            Rows = shown.ConvertAll(row => new
            {
                Case = row.Key,
                Cells = columns.ConvertAll(column =>
                    CellOf(row.FirstOrDefault(one => one.Subject == column.Subject), column.Metric)
                ),
            }),
            More = cases.Count - shown.Count,
            Machine = Wording.Name(section.Newest.Machine),
        };
    }

    private static Cell CellOf(Measurement? one, MetricDefinition metric) =>
        one is null ? new(null)
        : !one.IsOk ? new(ResultJson.NameOf(one.Result.Status), Class: one.Result.IsFailure ? "bad" : null)
        : one.Value(metric) is not { } value ? new(null)
        : new(
            Wording.Value(value.Median, metric.Unit),
            one.Ratio(metric) is { } ratio ? Wording.Gain(ratio, metric: metric) : null,
            one.Result.Flags.Count > 0 ? "doubtful" : null
        );
}
