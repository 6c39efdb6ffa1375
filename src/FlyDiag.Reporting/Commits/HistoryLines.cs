using FlyDiag.Reporting.Changes;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Commits;

/// <param name="At">It is the commit's place on the axis.</param>
/// <param name="IsStart">It cannot be held against the point before it.</param>
internal sealed record HistoryPoint(int At, SeriesPoint Of, bool IsStart);

/// <param name="At">It lies between two places for a commit that has no run.</param>
/// <param name="Commit">It is the culprit, or else the commit at which the change was seen.</param>
/// <param name="Label">It reads like "+70% at 1.1.328".</param>
/// <param name="Tone">It is a class of page.css.</param>
internal sealed record HistoryMark(double At, CommitInfo Commit, string Label, string Tone);

/// <summary>One metric of one subject on one case, over the commits.</summary>
/// <param name="IsChain">Its points come from comparisons, and not from runs.</param>
internal sealed record HistoryLine(SeriesId Key, bool IsChain, List<HistoryPoint> Points)
{
    public MetricDefinition Metric => MetricCatalog.Of(Key.Metric);

    public bool IsRelative => IsChain && !Metric.Scale.IsDifference;

    public List<HistoryMark> Marks { get; init; } = [];
}

/// <summary>The history as both the front page and the pictures of <c>report --series</c> draw it.</summary>
internal sealed class HistoryLines
{
    private readonly Overview overview;
    private readonly ILookup<(string, DateTimeOffset?), int?> places;
    private readonly ILookup<(string Subject, string Metric), ChangeMark> marks;

    public HistoryLines(Overview overview)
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

    /// <summary>These stand for the commits on the axis.</summary>
    public IReadOnlyList<string> Labels { get; }

    public IReadOnlyList<HistoryLine> All { get; }

    public int? PlaceOf(CommitInfo commit) => places[KeyOf(commit)].LastOrDefault();

    /// <summary>Runs without git share an id, and differ in their date.</summary>
    private static (string, DateTimeOffset?) KeyOf(CommitInfo commit) =>
        (commit.Id, commit.Id == CommitInfo.None.Id ? commit.Date : null);

    /// <summary>A version or an imported label says more than a date, and a hash says less.</summary>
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
        // A case's own verdict takes the place of that on all cases.
        var changes = marks[(line.Key.Subject, line.Key.Metric)]
            .Where(mark => line.Key.Engine == Engines.Sampler && mark.Verdict.Effect is not null)
            .Where(mark => line.Key.Case == "" || mark.Cases.Contains(line.Key.Case))
            .GroupBy(
                mark => (mark.Change.Before, mark.Change.After),
                (_, alike) => alike.MinBy(mark => mark.Cases.Count)!
            );
        var placed = changes
            .GroupBy(mark => mark.Change.Range.After)
            .SelectMany(night => night.Select((mark, index) => MarkOf(mark, (index + 1.0) / (night.Count() + 1))));
        var steps = overview
            .Unpaired.Where(step => step.Series == line.Key && step.Ratio is not null)
            .Select(step => new HistoryMark(
                PlaceOf(step.After)!.Value,
                step.After,
                $"{Wording.Change(step.Ratio!.Value)}? at {step.After.Name}",
                "doubtful"
            ));
        var (first, last) = (line.Points[0].At, line.Points[^1].At);
        return [.. placed.OfType<HistoryMark>().Concat(steps).Where(mark => mark.At > first - 1 && mark.At <= last)];
    }

    /// <param name="share">A commit that has no run is drawn this far between its measured neighbours.</param>
    private HistoryMark? MarkOf(ChangeMark mark, double share)
    {
        var change = mark.Change;
        var commit = overview.Site.CommitOf(change.Culprit ?? change.After, change.CulpritTitle);
        var at = PlaceOf(commit) ?? PlaceOf(overview.Site.CommitOf(change.Range.After)) - 1 + share;
        var label = $"{ChangeWording.Size(mark)} {(change.Culprit is null ? "by" : "at")} {commit.Name}";
        return at is null ? null : new HistoryMark(at.Value, commit, label, ChangeWording.Tone(mark));
    }
}
