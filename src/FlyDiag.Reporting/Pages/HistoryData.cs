using System.Text.Json;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// The JSON that history.js reads. Its size decides how soon the page opens, so points are stored by column: the commit
/// as the distance from the point before, and the interval in thousandths of the median.
/// </summary>
internal sealed class HistoryData(RunHistory history, IReadOnlyList<Chain> chains, SubjectStyles styles)
{
    private const int SignificantDigits = 4;
    private const int LongestDetail = 200;

    // The default encoder escapes '<', so no text can close the script element that holds the JSON.
    private static readonly JsonSerializerOptions Json = new(ResultJson.Options) { WriteIndented = false };

    // Runs without git share an id, and differ in their date.
    private readonly ILookup<(string, DateTimeOffset?), int> places = history
        .Commits.Index()
        .ToLookup(entry => (entry.Item.Id, entry.Item.Date), entry => entry.Index);

    public string ToJson(IReadOnlyList<CommitEntry> commits, HistoryChanges changes)
    {
        var seriesIndex = history.Series.Index().ToDictionary(entry => entry.Item.Key, entry => entry.Index);
        var unpaired =
            from anomaly in changes.Unpaired()
            let cause = changes.CauseOf(anomaly)
            select new Entry(
                ResultJson.NameOf(anomaly.Kind),
                seriesIndex[anomaly.Series],
                Place(anomaly.Before),
                Place(anomaly.After),
                anomaly.Ratio,
                anomaly.IsRegression,
                RemoteLinks.Diff(anomaly.Before, anomaly.After)
            )
            {
                Times = TimesOf(anomaly, history.Series[seriesIndex[anomaly.Series]]),
                Culprit = cause?.Culprit is { } culprit ? CommitIds.Abbreviate(culprit) : null,
                CulpritTitle = cause?.CulpritTitle,
            };
        var data = new
        {
            Commits = commits,
            Series = history.Series.Select(series => Describe(series, starts: null)).Concat(chains.Select(Describe)),
            Findings = unpaired.Concat(changes.Confirmed.Concat(changes.Suspected).Select(Describe).OfType<Entry>()),
        };
        return JsonSerializer.Serialize(data, Json);
    }

    /// <summary>On the chained curve, or else on the times that span it; null if neither is stored.</summary>
    private Entry? Describe(ChangeMark mark)
    {
        var (_, change, verdict) = mark;
        var onChain = chains
            .Index()
            .Where(entry => (entry.Item.Subject, entry.Item.Case, entry.Item.Metric) == mark.Chain)
            .Select(entry => history.Series.Count + entry.Index);
        var onTimes = history
            .Series.Index()
            .Where(entry =>
                entry.Item.Key is { Engine: Engines.Sampler } key && (key.Subject, key.Case, key.Metric) == mark.Chain
            )
            .OrderByDescending(entry => entry.Item.Points.Any(point => point.Commit.Id == change.Range.After))
            .Select(entry => entry.Index);
        if (onChain.Concat(onTimes).DefaultIfEmpty(-1).First() is not (>= 0 and var series))
        {
            return null;
        }

        var (before, after) = (CommitOf(change.Range.Before), CommitOf(change.Range.After));
        var isOneStep = change.IsConfirmed && after.Parents is [var parent, ..] && parent == before.Id;
        var culprit = change.Culprit ?? (isOneStep ? after.Id : null);
        return new Entry(
            change.IsConfirmed ? "paired" : "suspected",
            series,
            Place(before),
            Place(after),
            verdict.Effect!.Median,
            mark.IsSlower,
            RemoteLinks.Diff(before, after)
        )
        {
            Comparison = mark.SetId is { } id ? ChangePage.RelativePath(id) : null,
            Times = VerdictWording.FromTo(verdict),
            Culprit = culprit is null ? null : CommitIds.Abbreviate(culprit),
            CulpritTitle = change.CulpritTitle,
            Suspect = change.Suspect is { } suspect ? $"{CommitIds.Abbreviate(suspect)} {change.SuspectTitle}" : null,
            Size = verdict.Ratio is null ? VerdictWording.Size(verdict) : null,
            IsShare = change.Before != before.Id,
            IsUngated = !verdict.Gated,
            Cases = verdict is { Case: null, Definition.IsOfSubject: false } ? verdict.CaseCount : null,
        };

        CommitInfo CommitOf(string id) => history.Commits.First(commit => commit.Id == id);
    }

    private string TimesOf(Anomaly anomaly, MetricSeries series)
    {
        var index = series.Points.Count - 1;
        while (index > 0 && Place(series.Points[index].Commit) > Place(anomaly.After))
        {
            index--;
        }

        if (anomaly.Ratio is not { } ratio)
        {
            var failure = series.Points[index];
            var detail = Wording.Shortened(failure.Detail ?? "", LongestDetail);
            return $"{ResultJson.NameOf(failure.Status)}: {detail}".TrimEnd(':', ' ');
        }

        // The ratio is between two levels, which single points only scatter around.
        var level = Medians.Of(series.Points.Skip(index).Select(point => point.Value?.Median).OfType<double>().Take(3));
        return Wording.FromTo(level / ratio, level, MetricCatalog.Of(series.Key.Metric).Unit);
    }

    private object Describe(Chain chain) =>
        Describe(
            new MetricSeries(
                new SeriesId("", Engines.Sampler, chain.Subject, chain.Case ?? "any case", "", chain.Metric),
                [.. chain.Points.Select(point => new SeriesPoint(point.Commit, CaseStatus.Ok, point.Level, null))]
            ),
            starts: chain.Points.Where(point => point.IsStart).Select(point => Place(point.Commit))
        );

    /// <param name="starts">For a chain, where it is 1; null for times.</param>
    private object Describe(MetricSeries series, IEnumerable<int>? starts) =>
        new
        {
            Starts = starts,
            Machine = starts is null ? MachineName(series.Key.Machine) : null,
            Engine = Wording.EngineName(series.Key.Engine),
            series.Key.Subject,
            series.Key.Case,
            series.Key.Fingerprint,
            series.Key.Metric,
            MetricCatalog.Of(series.Key.Metric).Words,
            Unit = starts is null || MetricCatalog.Of(series.Key.Metric).Scale.IsDifference
                ? MetricCatalog.Of(series.Key.Metric).Unit.Name
                : "×",
            Color = styles.Of(series.Key.Subject).Color.ToStringRGB(),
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

    /// <param name="Series">An index into the series, as the commits are into theirs.</param>
    private sealed record Entry(
        string Kind,
        int Series,
        int Before,
        int After,
        double? Ratio,
        bool Regression,
        string? Diff
    )
    {
        public string? Comparison { get; init; }

        /// <summary>Before and after or, for a series that stopped, why.</summary>
        public string? Times { get; init; }

        /// <summary>It may lie between the measured commits.</summary>
        public string? Culprit { get; init; }

        public string? CulpritTitle { get; init; }

        /// <summary>The likeliest commit, with its title.</summary>
        public string? Suspect { get; init; }

        /// <summary>A difference with its unit, which stands in place of the ratio.</summary>
        public string? Size { get; init; }

        /// <summary>The size is the culprit's own share, against its parent.</summary>
        public bool IsShare { get; init; }

        public bool IsUngated { get; init; }

        /// <summary>How many cases the ratio is the mean of, where none is decided alone.</summary>
        public int? Cases { get; init; }
    }
}
