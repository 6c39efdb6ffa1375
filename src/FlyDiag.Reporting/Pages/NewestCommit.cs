using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Pages;

/// <summary>Builds the front page's table of the newest commit, which shows the subjects side by side.</summary>
internal static class NewestCommit
{
    private const int MostCases = 12;
    private const string ChartName = "newest";

    /// <summary>Returns the template's model for the table, or null if none of the commit's runs can be read.</summary>
    /// <param name="withChart">
    /// Whether to draw the commit's first chart, with which the front page opens while there is no history yet.
    /// </param>
    public static object? Of(Site site, CommitInfo commit, bool withChart)
    {
        if (Section.Of(site.Store.Load(commit.Id)) is not [var section, ..])
        {
            return null;
        }

        var cases = section.Measurements.GroupBy(measurement => measurement.Case).ToList();
        var shownCases = cases.Take(MostCases).ToList();
        var measurements = shownCases.SelectMany(row => row).ToList();
        var subjects = measurements.Select(measurement => measurement.Subject).Distinct().ToList();
        var metrics = MetricCatalog
            .Headlines.Where(metric =>
                metric.Follows is null && measurements.Exists(measurement => measurement.Value(metric) is not null)
            )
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
                .Select(metric => SizeChart.TitleOrNull(section, metric))
                .OfType<string>()
                .Where(answer => answer != chart?.Title)
                .ToList(),
            Caveats = section.Caveats.ToList(),
            Metrics = metrics.ConvertAll(metric => metric.Title),
            Span = subjects.Count,
            Subjects = columns.ConvertAll(column => new Cell(
                column.Subject,
                Swatch: site.Styles.Of(column.Subject).Color.ToStringRGB()
            )),
            Rows = shownCases.ConvertAll(row => new
            {
                Case = row.Key,
                Cells = columns.ConvertAll(column =>
                    CellOf(row.FirstOrDefault(measurement => measurement.Subject == column.Subject), column.Metric)
                ),
            }),
            More = cases.Count - shownCases.Count,
            Machine = Wording.Name(section.Newest.Machine),
        };
    }

    private static Cell CellOf(Measurement? measurement, MetricDefinition metric)
    {
        if (measurement is null)
        {
            return new(null);
        }

        var result = measurement.Result;
        if (!measurement.IsOk)
        {
            return new(ResultJson.NameOf(result.Status), Class: result.IsFailure ? "bad" : null);
        }

        if (measurement.Value(metric) is not { } value)
        {
            return new(null);
        }

        return new(
            Wording.Value(value.Median, metric.Unit),
            measurement.Ratio(metric) is { } ratio ? Wording.DescribeRatio(ratio, metric: metric) : null,
            result.Flags.Count > 0 ? "doubtful" : null
        );
    }
}
