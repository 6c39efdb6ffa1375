using FlyDiag.Reporting.Changes;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Commits;

/// <summary>One point of a line in a history chart.</summary>
/// <param name="At">The commit's position on the horizontal axis.</param>
/// <param name="IsStart">
/// Whether the line starts anew here, because this point cannot be compared with the one before it.
/// </param>
internal sealed record HistoryPoint(int At, SeriesPoint Source, bool IsStart);

/// <summary>A change, or an unconfirmed step, as a vertical line in a history chart.</summary>
/// <param name="At">
/// The position on the horizontal axis. For a commit that has no run, it lies between two whole numbers.
/// </param>
/// <param name="Commit">The culprit, or else the commit at which the change was seen.</param>
/// <param name="Label">A text such as "+70% at 1.1.328".</param>
/// <param name="Tone">The class of page.css that colours the mark.</param>
internal sealed record HistoryMark(double At, CommitInfo Commit, string Label, string Tone);

/// <summary>One metric of one subject on one case, over the commits.</summary>
/// <param name="IsChain">
/// Whether the points come from comparisons that are joined end to end, and not from runs.
/// </param>
internal sealed record HistoryLine(SeriesId Key, bool IsChain, List<HistoryPoint> Points)
{
    public MetricDefinition Metric => MetricCatalog.Of(Key.Metric);

    /// <summary>Whether the values are ratios to the chain's first commit, and not in the metric's unit.</summary>
    public bool IsRelative => IsChain && !Metric.Scale.IsDifference;

    public List<HistoryMark> Marks { get; init; } = [];
}

/// <summary>
/// The lines and marks of a stretch of the history. Both the history pages and the pictures of <c>report --series</c>
/// are drawn from them.
/// </summary>
internal sealed class HistoryLines
{
    private readonly HistoryStretch overview;
    private readonly ILookup<(string, DateTimeOffset?), int?> places;
    private readonly ILookup<(string Subject, string Metric), ChangeMark> marks;

    public HistoryLines(HistoryStretch overview)
    {
        this.overview = overview;
        places = Commits.Index().ToLookup(entry => KeyOf(entry.Item), entry => (int?)entry.Index);
        marks = overview.Site.Changes.Marks.ToLookup(mark => (mark.Verdict.Subject, mark.Verdict.Metric));
        var isOneDay = Commits.DistinctBy(commit => commit.Date?.UtcDateTime.Date).Count() == 1;
        Labels = [.. Commits.Select(commit => LabelOf(commit, isOneDay))];
        var lines = overview.History.Series.Select(LineOf).Concat(overview.Chains.Keys.Select(LineOf));
        All = [.. lines.Where(line => line.Points.Count > 0).Select(line => line with { Marks = MarksOn(line) })];
    }

    public IReadOnlyList<CommitInfo> Commits => overview.History.Commits;

    /// <summary>The axis label of each commit, in the order of <c>Commits</c>.</summary>
    public IReadOnlyList<string> Labels { get; }

    public IReadOnlyList<HistoryLine> All { get; }

    /// <summary>Returns a commit's position on the axis, or null if it is not on the axis.</summary>
    public int? PlaceOf(CommitInfo commit) => places[KeyOf(commit)].LastOrDefault();

    /// <summary>
    /// Identifies a position on the axis. All runs without git share one commit id, so their date is added.
    /// </summary>
    private static (string, DateTimeOffset?) KeyOf(CommitInfo commit) =>
        (commit.Id, commit.Id == CommitInfo.None.Id ? commit.Date : null);

    /// <summary>
    /// Returns a commit's version or imported label if it has one. Otherwise it returns the date, or the time if all
    /// commits are from one day, since either says more to a reader than a hash.
    /// </summary>
    private static string LabelOf(CommitInfo commit, bool isOneDay)
    {
        var hasName = commit.Version is not null || (commit.Name == commit.Id && commit.Id != CommitInfo.None.Id);
        return hasName || commit.Date is not { } date
            ? Wording.Shortened(commit.Name, 12)
            : Wording.Time(date).Split(' ')[isOneDay ? 1 : 0];
    }

    private HistoryLine LineOf(MetricSeries series)
    {
        var starts = series
            .Points.Where(point => point.Value is not null)
            .DistinctBy(point => point.Method)
            .ToHashSet();
        return new(
            series.Key,
            IsChain: false,
            [
                .. series.Points.Select(point => new HistoryPoint(
                    PlaceOf(point.Commit)!.Value,
                    point,
                    starts.Contains(point)
                )),
            ]
        );
    }

    private HistoryLine LineOf(ChainKey key)
    {
        var points = overview
            .Chains.PointsOf(key, Commits)
            .Select(point => new HistoryPoint(
                PlaceOf(point.Commit)!.Value,
                new SeriesPoint(point.Commit, CaseStatus.Ok, point.Level, null),
                point.IsStart
            ));
        return new(
            new SeriesId("", Engines.Sampler, key.Subject, key.Case ?? "", "", key.Metric),
            IsChain: true,
            [.. points]
        );
    }

    private List<HistoryMark> MarksOn(HistoryLine line)
    {
        // Where a change has a verdict on this case and also one on all cases, the case's own verdict is used.
        var changes = marks[(line.Key.Subject, line.Key.Metric)]
            .Where(mark => line.Key.Engine == Engines.Sampler && mark.Verdict.Effect is not null)
            .Where(mark => line.Key.Case == "" || mark.Cases.Contains(line.Key.Case))
            .GroupBy(
                mark => (mark.Change.Before, mark.Change.After),
                (_, sameRange) => sameRange.MinBy(mark => mark.Cases.Count)!
            );
        var placed = changes
            .GroupBy(mark => mark.Change.Range.After)
            .SelectMany(sameEnd =>
                sameEnd.Select((mark, index) => MarkOf(mark, (index + 1.0) / (sameEnd.Count() + 1)))
            );
        var steps = overview
            .UnsettledAnomalies.Where(step => step.Series == line.Key && step.Ratio is not null)
            .Select(step => new HistoryMark(
                PlaceOf(step.After)!.Value,
                step.After,
                $"{Wording.Change(step.Ratio!.Value)}? at {step.After.Name}",
                "doubtful"
            ));
        var (first, last) = (line.Points[0].At, line.Points[^1].At);
        return [.. placed.OfType<HistoryMark>().Concat(steps).Where(mark => mark.At > first - 1 && mark.At <= last)];
    }

    /// <param name="share">
    /// For a commit that has no run: how far between its measured neighbours it is drawn, from 0 to 1.
    /// </param>
    private HistoryMark? MarkOf(ChangeMark mark, double share)
    {
        var change = mark.Change;
        var commit = overview.Site.CommitOf(change.Culprit ?? change.After, change.CulpritTitle);
        var at = PlaceOf(commit) ?? PlaceOf(overview.Site.CommitOf(change.Range.After)) - 1 + share;
        var label = $"{ChangeWording.Size(mark)} {(change.Culprit is null ? "by" : "at")} {commit.Name}";
        return at is null ? null : new HistoryMark(at.Value, commit, label, ChangeWording.Tone(mark));
    }
}
