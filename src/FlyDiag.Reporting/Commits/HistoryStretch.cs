using FlyDiag.Results.Changes;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Commits;

/// <summary>
/// A stretch of consecutive commits, loaded with its runs, checkpoints and comparisons. Each history page is drawn from
/// one stretch. Only a paired comparison calls a commit slower, so steps that only the runs show are listed separately.
/// </summary>
internal sealed class HistoryStretch
{
    public HistoryStretch(Site site, IReadOnlyList<CommitInfo> commits)
    {
        (Site, Commits) = (site, commits);
        var index = site.Index;

        // The commit before the stretch is loaded too, so that the first commit can be compared with it.
        var first = commits.Count == 0 ? 0 : index.PositionOf(commits[0].Id)!.Value;
        var runs = index.Summaries(first == 0 ? commits : commits.Prepend(index.Commits[first - 1]));
        Runs = runs.ToLookup(run => run.Commit.Id);
        History = RunHistory.From(runs, MetricCatalog.All);
        Checkpoints =
        [
            .. commits
                .SelectMany(commit => index.Checkpoints[commit.Id])
                .AsParallel()
                .Select(new CheckpointStore(site.Store).LoadInFull)
                .OfType<Checkpoint>()
                .OrderBy(checkpoint => checkpoint.Started),
        ];
        Comparisons = site.ComparisonsOf(commits);
        AllComparisons =
        [
            .. Checkpoints.SelectMany(checkpoint => checkpoint.AllComparisons),
            .. Comparisons.Select(stored => stored.Comparison).Reverse(),
        ];
        Chains = new Chains(AllComparisons);
    }

    public Site Site { get; }

    public IReadOnlyList<CommitInfo> Commits { get; }

    public ILookup<string, Run> Runs { get; }

    public RunHistory History { get; }

    /// <summary>The checkpoints of these commits, oldest first.</summary>
    public IReadOnlyList<Checkpoint> Checkpoints { get; }

    /// <summary>The stored results of <c>compare</c> whose head is one of these commits, newest first.</summary>
    public IReadOnlyList<StoredComparison> Comparisons { get; }

    /// <summary>The comparisons of the checkpoints, followed by the stored results of <c>compare</c>.</summary>
    public IReadOnlyList<PairedComparison> AllComparisons { get; }

    public Chains Chains { get; }

    /// <summary>The steps and failures that the runs show and that no comparison has settled.</summary>
    public IReadOnlyList<Anomaly> UnsettledAnomalies =>
        field ??= [.. Anomalies.In(History).Where(step => !IsSettled(step))];

    /// <summary>
    /// Returns whether paired comparisons have already reported this step or failure, or have refuted the step.
    /// </summary>
    private bool IsSettled(Anomaly step)
    {
        var series = step.Series;
        if (series.Engine != Engines.Sampler)
        {
            return false;
        }

        var spanningChanges = Site.Changes.Stored.Where(change =>
            change.Covers.Any(key => key.Id == new CaseId(series.Subject, series.Case))
            && Site.Changes.History.Spans(change.Range, new CommitRange(step.Before.Id, step.After.Id))
        );
        if (step.Ratio is not { } ratio)
        {
            return spanningChanges.Any(change => change.Verdict == Verdict.Failed);
        }

        var isReported = spanningChanges.Any(change =>
            change.Lead.Definition is { IsHeadline: true, IsCounted: false }
            && change.Verdict is not (Verdict.Unclear or Verdict.Failed)
        );
        return isReported || IsRefutedByPairs(step, ratio);
    }

    /// <summary>
    /// Returns whether the chained comparisons, from the nearest compared commit before the step to the nearest one
    /// after it, show less than half of the step.
    /// </summary>
    private bool IsRefutedByPairs(Anomaly step, double ratio)
    {
        var (key, index) = (new ChainKey(step.Series.Subject, step.Series.Case, step.Series.Metric), Site.Index);
        var before = Chains
            .CommitsOf(key)
            .Where(id => index.PositionOf(id) <= index.PositionOf(step.Before.Id))
            .MaxBy(index.PositionOf);
        var after = Chains
            .CommitsOf(key)
            .Where(id => index.PositionOf(id) >= index.PositionOf(step.After.Id))
            .MinBy(index.PositionOf);
        if (before is null || after is null || Chains.Between(key, before, after) is not { } paired)
        {
            return false;
        }

        // Two steps between those commits may cancel out. The comparisons therefore refute this step only if the runs
        // still show at least half of it between the same two commits.
        var points = History.Series.First(series => series.Key == step.Series).Points;
        var unpaired = ValueAt(after) / ValueAt(before) ?? ratio;
        return Math.Log(paired.Median) / Math.Log(ratio) < BlameRule.Half
            && Math.Log(unpaired) / Math.Log(ratio) >= BlameRule.Half;

        double? ValueAt(string commit) => points.FirstOrDefault(point => point.Commit.Id == commit)?.Value?.Median;
    }
}
