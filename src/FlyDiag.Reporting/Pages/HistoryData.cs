using System.Text.Json;
using System.Text.Json.Serialization;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// The JSON that history.js reads. Its size decides how soon the page opens, so points are stored by column: the commit
/// as the distance from the point before, and the interval in thousandths of the median.
/// </summary>
internal sealed class HistoryData(Overview overview)
{
    private const int SignificantDigits = 4;

    // The default encoder escapes '<', so no text can close the script element that holds the JSON.
    private static readonly JsonSerializerOptions Json = new(ResultJson.Options)
    {
        WriteIndented = false,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    // Runs without git share an id, and differ in their date.
    private readonly ILookup<(string, DateTimeOffset?), int?> places = overview
        .History.Commits.Index()
        .ToLookup(
            entry => (entry.Item.Id, entry.Item.Id == CommitInfo.None.Id ? entry.Item.Date : null),
            entry => (int?)entry.Index
        );

    private RunHistory History => overview.History;

    public string ToJson(IReadOnlyList<CommitEntry> commits, bool isFront, Func<string, bool> hasPage)
    {
        var entries = new HistoryEntries(overview, SlotOf, hasPage).All(isFront).ToList();
        var names = History
            .Series.Select(series => series.Key.Metric)
            .Union(overview.Chains.Select(chain => chain.Metric))
            .Union(entries.Select(entry => entry.Metric));
        var data = new
        {
            Commits = commits,
            Metrics = names
                .OrderBy(MetricCatalog.PlaceOf)
                .Select(MetricCatalog.Of)
                .Select(metric => new
                {
                    metric.Name,
                    metric.Words,
                    Unit = metric.Unit.Name,
                    metric.Scale.IsDifference,
                }),
            Series = History.Series.Select(Describe).Concat(overview.Chains.Select(Describe)),
            Entries = entries,
        };
        return JsonSerializer.Serialize(data, Json);
    }

    private object Describe(MetricSeries series) =>
        Describe(
            series,
            breaks: series
                .Points.Where(point => point.Value is not null)
                .GroupBy(point => point.Method)
                .Select(alike => alike.First().Commit),
            since: null
        );

    private object Describe(Chain chain)
    {
        var points = chain.Points.Where(point => SlotOf(point.Commit) is not null).ToList();
        return Describe(
            new MetricSeries(
                new SeriesId("", Engines.Sampler, chain.Subject, chain.Case ?? "", "", chain.Metric),
                points.ConvertAll(point => new SeriesPoint(point.Commit, CaseStatus.Ok, point.Level, null))
            ),
            breaks: points.Where(point => point.IsStart).Select(point => point.Commit),
            since: chain.Points.Last(point => point.IsStart).Commit.Name
        );
    }

    /// <param name="breaks">Points that cannot be held against the one before.</param>
    /// <param name="since">For a chain, the commit at which it is 1.</param>
    private object Describe(MetricSeries series, IEnumerable<CommitInfo> breaks, string? since) =>
        new
        {
            Since = since,
            Breaks = breaks.Select(Place),
            Machine = since is null ? MachineName(series.Key.Machine) : null,
            Engine = Wording.EngineName(series.Key.Engine),
            IsPaired = series.Key.Engine == Engines.Sampler,
            series.Key.Subject,
            series.Key.Case,
            series.Key.Metric,
            Color = overview.Site.Styles.Of(series.Key.Subject).Color.ToStringRGB(),
            Steps = Differences(series.Points.Select(point => Place(point.Commit)).ToList()),
            Median = series.Points.Select(point => Rounded(point.Value?.Median)),
            Below = series.Points.Select(point => Thousandths(point.Value?.Median - point.Value?.Low, point.Value)),
            Above = series.Points.Select(point => Thousandths(point.Value?.High - point.Value?.Median, point.Value)),
            Dirty = series.Points.Where(point => point.Commit.Dirty).Select(point => Place(point.Commit)),
            Flags = series
                .Points.Where(point => point.Flags is not null)
                .ToDictionary(point => Place(point.Commit), point => point.Flags),
            Failures = series
                .Points.Where(point => point.Value is null)
                .Select(point => new
                {
                    At = Place(point.Commit),
                    point.Status,
                    Detail = HistoryEntries.DetailOf(point),
                }),
        };

    /// <summary>With the fingerprint where two machines would otherwise read the same.</summary>
    private string MachineName(string fingerprint)
    {
        var name = Wording.Name(History.Machines.First(machine => machine.Fingerprint == fingerprint));
        return History.Machines.Count(machine => Wording.Name(machine) == name) > 1 ? $"{name} ({fingerprint})" : name;
    }

    private int Place(CommitInfo commit) => SlotOf(commit)!.Value;

    private int? SlotOf(CommitInfo commit) =>
        places[(commit.Id, commit.Id == CommitInfo.None.Id ? commit.Date : null)].LastOrDefault();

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
