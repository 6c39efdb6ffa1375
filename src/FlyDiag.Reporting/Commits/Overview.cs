using FlyDiag.Results.Changes;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Commits;

/// <summary>A stretch of the history, loaded. Only a paired comparison calls a commit slower.</summary>
internal sealed class Overview
{
    public Overview(Site site, IReadOnlyList<CommitInfo> commits)
    {
        (Site, Commits) = (site, commits);
        var index = site.Index;

        // With the commit before, against which the first is held.
        var first = commits.Count == 0 ? 0 : index.PlaceOf(commits[0].Id)!.Value;
        var runs = index.Summaries(first == 0 ? commits : commits.Prepend(index.Commits[first - 1]));
        Runs = runs.ToLookup(run => run.Commit.Id);
        History = RunHistory.From(runs, MetricCatalog.All);
        Checkpoints =
        [
            .. commits
                .SelectMany(commit => index.Checkpoints[commit.Id])
                .AsParallel()
                .Select(new CheckpointStore(site.Store).Whole)
                .OfType<Checkpoint>()
                .OrderBy(one => one.Started),
        ];
        Comparisons = site.ComparisonsOf(commits);
        AllComparisons =
        [
            .. Checkpoints.SelectMany(check => check.AllComparisons),
            .. Comparisons.Select(stored => stored.Comparison).Reverse(),
        ];
        Chains = new Chains(AllComparisons);
    }

    public Site Site { get; }

    public IReadOnlyList<CommitInfo> Commits { get; }

    public ILookup<string, Run> Runs { get; }

    public RunHistory History { get; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Checkpoint> Checkpoints { get; }

    /// <summary>Those whose head is in it, newest first.</summary>
    public IReadOnlyList<StoredComparison> Comparisons { get; }

    /// <summary>These are the comparisons of its checks, and then those that were asked for.</summary>
    public IReadOnlyList<PairedComparison> AllComparisons { get; }

    public Chains Chains { get; }

    /// <summary>These are the steps and failures in the runs that no comparison has settled.</summary>
    public IReadOnlyList<Anomaly> Unpaired => field ??= [.. Anomalies.In(History).Where(step => !IsSettled(step))];

    private bool IsSettled(Anomaly step)
    {
        var series = step.Series;
        if (series.Engine != Engines.Sampler)
        {
            return false;
        }

        var around = Site.Changes.Stored.Where(change =>
            change.Covers.Any(key => key.Id == new CaseId(series.Subject, series.Case))
            && Site.Changes.History.Spans(change.Range, new CommitRange(step.Before.Id, step.After.Id))
        );
        if (step.Ratio is not { } ratio)
        {
            return around.Any(change => change.Verdict == Verdict.Failed);
        }

        var isTold = around.Any(change =>
            change.Lead.Definition is { IsHeadline: true, IsCounted: false }
            && change.Verdict is not (Verdict.Unclear or Verdict.Failed)
        );
        return isTold || IsFlat(step, ratio);
    }

    /// <summary>Comparisons from the nearest commit before the step to the nearest after it show less than half of it.</summary>
    private bool IsFlat(Anomaly step, double ratio)
    {
        var (key, index) = (new ChainKey(step.Series.Subject, step.Series.Case, step.Series.Metric), Site.Index);
        var before = Chains
            .CommitsOf(key)
            .Where(id => index.PlaceOf(id) <= index.PlaceOf(step.Before.Id))
            .MaxBy(index.PlaceOf);
        var after = Chains
            .CommitsOf(key)
            .Where(id => index.PlaceOf(id) >= index.PlaceOf(step.After.Id))
            .MinBy(index.PlaceOf);
        if (before is null || after is null || Chains.Between(key, before, after) is not { } paired)
        {
            return false;
        }

        // Two steps between those commits may cancel, so the runs must show this one across the whole distance.
        var points = History.Series.First(series => series.Key == step.Series).Points;
        var unpaired = ValueAt(after) / ValueAt(before) ?? ratio;
        return Math.Log(paired.Median) / Math.Log(ratio) < BlameRule.Half
            && Math.Log(unpaired) / Math.Log(ratio) >= BlameRule.Half;

        double? ValueAt(string commit) => points.FirstOrDefault(point => point.Commit.Id == commit)?.Value?.Median;
    }
}
