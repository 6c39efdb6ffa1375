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
        Chains = Results.Trends.Chains.From(index.Commits, Checkpoints);

        var steps = Anomalies.In(History);
        Confirmed = [.. site.Changes.Marks.Select(mark => WithLikeliest(mark, steps))];
        Unpaired = [.. steps.Where(step => !IsSettled(step, steps))];
    }

    public Site Site { get; }

    public IReadOnlyList<CommitInfo> Commits { get; }

    public ILookup<string, Run> Runs { get; }

    public RunHistory History { get; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Checkpoint> Checkpoints { get; }

    /// <summary>Those whose head is in it, newest first.</summary>
    public IReadOnlyList<StoredComparison> Comparisons { get; }

    public IReadOnlyList<Chain> Chains { get; }

    /// <summary>Of the whole history.</summary>
    public IReadOnlyList<ChangeMark> Confirmed { get; }

    /// <summary>What the times suggest, unless pairs have looked at the same commits and settled it.</summary>
    public IReadOnlyList<Anomaly> Unpaired { get; }

    /// <summary>The doubts that its newest night left open.</summary>
    public IEnumerable<ChangeMark> Suspected()
    {
        var nights = Checkpoints.Where(one => one is { Nightly: true, Baselines.Count: > 0 }).ToList();
        var marks =
            from night in nights
            where night.Commit.Id == nights[^1].Commit.Id
            from baseline in night.Baselines
            group night by new CaseId(baseline.Subject, baseline.Case) into ofCase
            from suspicion in ofCase.Last().Doubts.Select(doubt => doubt.Suspicion)
            where suspicion.Covers.First().Id == ofCase.Key && Site.Changes.IsPlaced(suspicion)
            select new ChangeMark(null, suspicion, suspicion.Lead) { State = ChangeState.Suspected };
        return marks;
    }

    /// <summary>The search for the commit at which a series stopped, if a night made one.</summary>
    public Change? CauseOf(Anomaly stopped) =>
        Site.Changes.Placed.LastOrDefault(change =>
            stopped.Kind == AnomalyKind.Stopped && change.Verdict == Verdict.Failed && Covers(change, stopped)
        );

    private static CommitRange RangeOf(Anomaly step) => new(step.Before.Id, step.After.Id);

    private static CaseId IdOf(Anomaly step) => new(step.Series.Subject, step.Series.Case);

    private bool Covers(Change change, Anomaly step) =>
        change.Subject == step.Series.Subject
        && change.Cases.Contains(step.Series.Case)
        && Site.Changes.Spans(change.Range, RangeOf(step));

    /// <summary>Pairs across several commits say that it changed, and a lone step in the times says where.</summary>
    private ChangeMark WithLikeliest(ChangeMark mark, IReadOnlyList<Anomaly> steps) =>
        mark.Change is { Culprit: null, Suspect: null }
        && steps
            .Where(step => step.Ratio is not null && step.IsRegression == mark.IsSlower && Covers(mark.Change, step))
            .Select(step => step.After)
            .DistinctBy(commit => commit.Id)
            .ToList()
            is [var only]
            ? mark with
            {
                Change = mark.Change.Suspecting(only),
            }
            : mark;

    private bool IsSettled(Anomaly step, IReadOnlyList<Anomaly> steps) =>
        step.Kind != AnomalyKind.Stopped
        && step.Series.Engine == Engines.Sampler
        && (
            Site.Changes.Placed.Any(change =>
                change.Lead.Definition is { IsHeadline: true, IsCounted: false }
                && (change.IsConfirmed || change.Verdict == Verdict.Same)
                && Covers(change, step)
            )
            || Comparisons.Any(stored => IsSameAcross(stored.Comparison, step, steps))
            || IsFlatInChain(step)
        );

    /// <summary>Two steps within it may cancel.</summary>
    private bool IsSameAcross(PairedComparison comparison, Anomaly step, IReadOnlyList<Anomaly> steps) =>
        !comparison.Head.Dirty
        && comparison.On(new CaseMetric(IdOf(step), step.Series.Metric))?.Verdict == Verdict.Same
        && steps
            .Where(one =>
                one.Series == step.Series
                && Site.Changes.Spans(new(comparison.Base.Id, comparison.Head.Id), RangeOf(one))
            )
            .SequenceEqual([step]);

    /// <summary>The chained curve shows less than half of the step.</summary>
    private bool IsFlatInChain(Anomaly step)
    {
        var between = Chains
            .FirstOrDefault(chain =>
                (chain.Subject, chain.Case, chain.Metric) == (step.Series.Subject, step.Series.Case, step.Series.Metric)
            )
            ?.Points.SkipWhile(point => point.Commit.Id != step.Before.Id)
            .TakeWhile(point => Site.Index.PlaceOf(point.Commit.Id) <= Site.Index.PlaceOf(step.After.Id))
            .ToList();
        return between is [var before, .., var after]
            && after.Commit.Id == step.After.Id
            && !between.Skip(1).Any(point => point.IsStart)
            && Math.Log(after.Level.Median / before.Level.Median) / Math.Log(step.Ratio!.Value) < 0.5;
    }
}
