using System.Text.Json;
using FlyDiag.Results;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// The JSON that history.js reads. Its size decides how soon the page opens, so points are stored by column: the commit
/// as the distance from the point before, and the interval in thousandths of the median.
/// </summary>
internal sealed class HistoryData(History history, SubjectStyles styles)
{
    private const int SignificantDigits = 4;
    private const int LongestDetail = 200;

    // The default encoder escapes '<', so no text can close the script element that holds the JSON.
    private static readonly JsonSerializerOptions Json = new(ResultJson.Options) { WriteIndented = false };

    // Runs without git share an id, and differ in their date.
    private readonly ILookup<(string, DateTimeOffset?), int> places = history
        .Commits.Index()
        .ToLookup(entry => (entry.Item.Id, entry.Item.Date), entry => entry.Index);

    public string ToJson(IReadOnlyList<CommitEntry> commits, IReadOnlyList<Finding> findings)
    {
        var seriesIndex = history.Series.Index().ToDictionary(entry => entry.Item.Key, entry => entry.Index);
        var data = new
        {
            Commits = commits,
            Series = history.Series.Select(Describe),
            Findings = findings.Select(finding => new
            {
                finding.Kind,
                Series = seriesIndex[finding.Series],
                Before = Place(finding.Before),
                After = Place(finding.After),
                finding.Ratio,
                Regression = finding.IsRegression,
                Diff = RemoteLinks.Diff(finding.Before, finding.After),
            }),
        };
        return JsonSerializer.Serialize(data, Json);
    }

    private object Describe(Series series) =>
        new
        {
            Machine = MachineName(series.Key.Machine),
            Engine = Wording.EngineName(series.Key.Engine),
            series.Key.Subject,
            series.Key.Case,
            series.Key.Fingerprint,
            series.Key.Metric,
            Color = styles.Of(series.Key.Subject).Color.ToStringRGB(),
            Steps = Differences(series.Points.Select(point => Place(point.Commit)).ToList()),
            Median = series.Points.Select(point => Rounded(point.Value?.Median)),
            Below = series.Points.Select(point => Thousandths(point.Value?.Median - point.Value?.Low, point.Value)),
            Above = series.Points.Select(point => Thousandths(point.Value?.High - point.Value?.Median, point.Value)),
            Dirty = series.Points.Where(point => point.Commit.Dirty).Select(point => Place(point.Commit)),
            Failures = series
                .Points.Where(point => point.Value is null)
                .Select(point => new
                {
                    At = Place(point.Commit),
                    point.Status,
                    Detail = Wording.Shortened(point.Detail ?? "", LongestDetail),
                }),
        };

    /// <summary>With the fingerprint where two machines would otherwise read the same.</summary>
    private string MachineName(string fingerprint)
    {
        var name = Wording.Name(history.Machines.First(machine => machine.Fingerprint == fingerprint));
        return history.Machines.Count(machine => Wording.Name(machine) == name) > 1 ? $"{name} ({fingerprint})" : name;
    }

    private int Place(CommitInfo commit) => places[(commit.Id, commit.Date)].Last();

    private static IEnumerable<int> Differences(List<int> places) =>
        places.Zip(places.Prepend(0), (place, previous) => place - previous);

    private static int Thousandths(double? distance, Estimate? time) =>
        time?.Median > 0 ? (int)Math.Round(1000 * distance!.Value / time.Median) : 0;

    private static double? Rounded(double? value) =>
        value > 0
            ? Math.Round(
                value.Value,
                Math.Clamp(SignificantDigits - 1 - (int)Math.Floor(Math.Log10(value.Value)), 0, 15)
            )
            : value;
}
