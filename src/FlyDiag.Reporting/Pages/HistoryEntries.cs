using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Pages;

/// <summary>A commit as a line of the history names it.</summary>
internal sealed record CommitLink(string Name, string Title, string? Page);

/// <summary>One line of the history's lists, and a mark on its charts.</summary>
/// <param name="State">A <see cref="ChangeState"/>, or the kind of an anomaly.</param>
/// <param name="Size">Such as "+30%".</param>
/// <param name="At">Its place on the page's axis, between two commits for one that has no run; null if off it.</param>
internal sealed record HistoryEntry(
    string State,
    bool IsWorse,
    string Subject,
    IReadOnlyList<string> Cases,
    string Metric,
    string Size,
    double? At,
    CommitLink Before,
    CommitLink After
)
{
    /// <summary>Of the commit at which it was seen, in the whole history.</summary>
    public int Order { get; init; }

    public string? Date { get; init; }

    /// <summary>Before and after or, for a series that stopped, why.</summary>
    public string? Values { get; init; }

    public CommitLink? Culprit { get; init; }

    public CommitLink? Suspect { get; init; }

    public CommitLink? FixedBy { get; init; }

    /// <summary>The fix lies somewhere up to that commit.</summary>
    public bool IsFixVague { get; init; }

    public string? Diff { get; init; }

    public string? Pairs { get; init; }

    public IEnumerable<string> Grew { get; init; } = [];

    public bool IsUngated { get; init; }

    /// <summary>It only moved with another metric, and so is marked but not listed.</summary>
    public bool Follows { get; init; }

    /// <summary>For an anomaly: an index into the page's series.</summary>
    public int? Series { get; init; }
}

/// <param name="slotOf">A commit's place on the page's axis.</param>
internal sealed class HistoryEntries(Overview overview, Func<CommitInfo, int?> slotOf, Func<string, bool> hasPage)
{
    private const int LongestDetail = 200;

    private Site Site => overview.Site;

    public static string DetailOf(SeriesPoint failure) => Wording.Shortened(failure.Detail ?? "", LongestDetail);

    /// <param name="isFront">It also lists what is open or in doubt, however old.</param>
    public IEnumerable<HistoryEntry> All(bool isFront) =>
        overview
            .Confirmed.Concat(isFront ? overview.Suspected() : [])
            .Where(mark =>
                slotOf(Site.CommitOf(mark.Change.Range.After)) is not null
                || (isFront && mark.State is ChangeState.Open or ChangeState.Suspected)
            )
            .Select(Describe)
            .Concat(overview.Unpaired.Select(Describe));

    private HistoryEntry Describe(ChangeMark mark)
    {
        var (page, change, verdict) = mark;
        var after = Site.CommitOf(change.Range.After);
        var culprit = CulpritOf(change);
        var suspect = change.Suspect is { } id ? Site.CommitOf(id, change.SuspectTitle) : null;
        return new HistoryEntry(
            ResultJson.NameOf(mark.State),
            mark.IsSlower,
            verdict.Subject,
            mark.Cases,
            verdict.Metric,
            VerdictWording.Size(verdict),
            (culprit ?? suspect) is { } named ? slotOf(named) ?? slotOf(after) - 0.5 : slotOf(after),
            LinkTo(Site.CommitOf(change.Before)),
            LinkTo(after)
        )
        {
            Order = Site.Index.PlaceOf(after.Id)!.Value,
            Date = DateOf(culprit?.Date is null ? after : culprit),
            Values = VerdictWording.FromTo(verdict),
            Culprit = culprit is null ? null : LinkTo(culprit),
            Suspect = suspect is null ? null : LinkTo(suspect),
            FixedBy = mark.FixedBy is { } fix ? LinkTo(CulpritOf(fix) ?? Site.CommitOf(fix.Range.After)) : null,
            IsFixVague = mark.FixedBy is not null && CulpritOf(mark.FixedBy) is null,
            Diff = culprit is null
                ? RemoteLinks.Diff(Site.CommitOf(change.Before), Site.CommitOf(change.After))
                : RemoteLinks.Commit(culprit),
            Pairs = page,
            Grew = verdict.Grew.Select(one => one.Function).Concat(change.Grew?.Select(one => one.Function) ?? []),
            IsUngated = !verdict.Gated,
            Follows = verdict.Follows,
        };
    }

    private HistoryEntry Describe(Anomaly anomaly)
    {
        var (place, series) = overview.History.Series.Index().First(entry => entry.Item.Key == anomaly.Series);
        var cause = overview.CauseOf(anomaly);
        return new HistoryEntry(
            ResultJson.NameOf(anomaly.Kind),
            anomaly.IsRegression,
            anomaly.Series.Subject,
            [anomaly.Series.Case],
            anomaly.Series.Metric,
            anomaly.Ratio is { } ratio ? Wording.Change(ratio) : "stopped",
            slotOf(anomaly.After),
            LinkTo(anomaly.Before),
            LinkTo(anomaly.After)
        )
        {
            Order = Site.Index.PlaceOf(anomaly.After.Id)!.Value,
            Date = DateOf(anomaly.After),
            Values = ValuesOf(anomaly, series),
            Culprit = cause?.Culprit is { } culprit ? LinkTo(Site.CommitOf(culprit, cause.CulpritTitle)) : null,
            Diff = RemoteLinks.Diff(anomaly.Before, anomaly.After),
            Series = place,
        };
    }

    private static string? DateOf(CommitInfo commit) =>
        commit.Date is { } date ? Wording.Time(date).Split(' ')[0] : null;

    /// <summary>Older files name none where the range is one commit.</summary>
    private CommitInfo? CulpritOf(Change change) =>
        change.Culprit is { } id ? Site.CommitOf(id, change.CulpritTitle)
        : change.IsConfirmed
        && Site.CommitOf(change.After) is { Parents: [var parent, ..] } after
        && parent == change.Before
            ? after
        : null;

    private CommitLink LinkTo(CommitInfo commit) =>
        new(commit.Name, commit.Title, hasPage(commit.Id) ? $"commits/{commit.Id}/index.html" : null);

    private string ValuesOf(Anomaly anomaly, MetricSeries series)
    {
        var later = series.Points.SkipWhile(point => slotOf(point.Commit) < slotOf(anomaly.After)).ToList();
        if (anomaly.Ratio is not { } ratio)
        {
            return $"{ResultJson.NameOf(later[0].Status)}: {DetailOf(later[0])}".TrimEnd(':', ' ');
        }

        // The ratio is between two levels, which single points only scatter around.
        var level = Medians.Of(later.Select(point => point.Value?.Median).OfType<double>().Take(3));
        return Wording.FromTo(level / ratio, level, MetricCatalog.Of(series.Key.Metric).Unit);
    }
}
