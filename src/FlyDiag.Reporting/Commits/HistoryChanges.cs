using FlyDiag.Results.Changes;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Commits;

/// <summary>One verdict of a change, as a line of a list or a mark on a chart.</summary>
/// <param name="SetId">Of its night's page; null for a suspicion, which has none.</param>
internal sealed record ChangeMark(string? SetId, Change Change, MetricVerdict Verdict)
{
    /// <summary>The chain that it belongs on. A mean of cases goes on that of the clearest.</summary>
    public (string Subject, string? Case, string Metric) Chain =>
        (
            Verdict.Subject,
            Verdict.Definition.IsOfSubject
                ? null
                : Verdict.Case
                    ?? Change.Verdicts.Select(one => one.Case).OfType<string>().Append(Change.Cases[0]).First(),
            Verdict.Metric
        );

    public bool IsSlower => Change.Verdict != Results.Model.Verdict.Faster;
}

/// <summary>Sorts out what the pages may claim: only a paired comparison calls a commit slower.</summary>
internal sealed class HistoryChanges
{
    private readonly RunHistory history;
    private readonly Dictionary<string, int> places;
    private readonly Dictionary<(string, string?, string), Chain> chainOf;
    private readonly ILookup<CaseId, Change> changesOf;

    public HistoryChanges(RunHistory history, IReadOnlyList<Chain> chains, StoredChecks stored)
    {
        this.history = history;
        places = history
            .Commits.Index()
            .DistinctBy(entry => entry.Item.Id)
            .ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        chainOf = chains.ToDictionary(chain => (chain.Subject, chain.Case, chain.Metric));
        var placed = stored
            .ChangeSets.SelectMany(set => set.Changes, (set, change) => (set.Id, Change: change))
            .Where(entry => IsPlaced(entry.Change))
            .ToList();
        changesOf = placed
            .SelectMany(entry => entry.Change.Covers, (entry, watched) => (watched.Id, entry.Change))
            .ToLookup(entry => entry.Id, entry => entry.Change);

        var marks = placed.Where(one => one.Change.IsConfirmed).SelectMany(one => MarksOf(one.Id, one.Change)).ToList();
        var byChain = marks.ToLookup(mark => mark.Chain);
        Confirmed =
        [
            .. marks
                .Where(mark => !byChain[mark.Chain].Any(other => Narrows(other, mark)))
                .DistinctBy(mark =>
                    (mark.Chain, mark.Verdict.Case, mark.Change.Before, mark.Change.After, mark.IsSlower)
                ),
        ];

        var nights = stored.Checkpoints.Where(one => one is { Nightly: true, Baselines.Count: > 0 }).ToList();
        Suspected =
        [
            .. nights
                .Where(night => night.Commit.Id == nights[^1].Commit.Id)
                .SelectMany(
                    night => night.Baselines,
                    (night, baseline) => (night, Id: new CaseId(baseline.Subject, baseline.Case))
                )
                .GroupBy(entry => entry.Id, entry => entry.night)
                .SelectMany(ofCase =>
                    ofCase.Last().Doubts.Where(doubt => doubt.Suspicion.Covers.First().Id == ofCase.Key)
                )
                .Where(doubt => IsPlaced(doubt.Suspicion))
                .Select(doubt => new ChangeMark(null, doubt.Suspicion, doubt.Suspicion.Lead)),
        ];
    }

    /// <summary>What pairs have shown. A change that a later, narrower comparison has placed better is left out.</summary>
    public IReadOnlyList<ChangeMark> Confirmed { get; }

    /// <summary>The doubts that the newest night left open.</summary>
    public IReadOnlyList<ChangeMark> Suspected { get; }

    /// <summary>What the unpaired times suggest, unless pairs have looked at the same commits and settled it.</summary>
    public IEnumerable<Anomaly> Unpaired() =>
        Anomalies
            .In(history)
            .Where(one => one.Kind == AnomalyKind.Stopped || one.Series.Engine != Engines.Sampler || !IsSettled(one));

    /// <summary>The search for the commit at which a series stopped, if a night made one.</summary>
    public Change? CauseOf(Anomaly stopped) =>
        changesOf[new CaseId(stopped.Series.Subject, stopped.Series.Case)]
            .LastOrDefault(change =>
                stopped.Kind == AnomalyKind.Stopped && change.Verdict == Verdict.Failed && Spans(change, stopped)
            );

    private static IEnumerable<ChangeMark> MarksOf(string setId, Change change) =>
        from verdict in change.Verdicts
        where !verdict.Follows && (verdict == change.Lead || (verdict.Case is not null && verdict.IsChange))
        select new ChangeMark(setId, change, verdict);

    private bool IsPlaced(Change change) =>
        places.ContainsKey(change.Range.Before) && places.ContainsKey(change.Range.After);

    private bool Spans(Change change, Anomaly anomaly) =>
        Spans(change, new CommitRange(anomaly.Before.Id, anomaly.After.Id));

    private bool Spans(Change change, CommitRange range) =>
        places[change.Range.Before] <= places[range.Before] && places[range.After] <= places[change.Range.After];

    private bool Narrows(ChangeMark other, ChangeMark wide) =>
        other.Change.Verdict == wide.Change.Verdict
        && other.Change.Range != wide.Change.Range
        && Spans(wide.Change, other.Change.Range)
        && (wide.Change.Culprit is null || wide.Change.Culprit == other.Change.Culprit)
        && Math.Abs(Math.Log(other.Verdict.Effect!.Median)) * 2 > Math.Abs(Math.Log(wide.Verdict.Effect!.Median));

    private bool IsSettled(Anomaly anomaly)
    {
        var (subject, name) = (anomaly.Series.Subject, anomaly.Series.Case);
        if (changesOf[new CaseId(subject, name)].Any(change => Settles(change) && Spans(change, anomaly)))
        {
            return true;
        }

        // The chained curve shows less than half of the step.
        var between = chainOf
            .GetValueOrDefault((subject, name, anomaly.Series.Metric))
            ?.Points.SkipWhile(point => point.Commit.Id != anomaly.Before.Id)
            .TakeWhile(point => places[point.Commit.Id] <= places[anomaly.After.Id])
            .ToList();
        return between is [var before, .., var after]
            && after.Commit.Id == anomaly.After.Id
            && !between.Skip(1).Any(point => point.IsStart)
            && Math.Log(after.Level.Median / before.Level.Median) / Math.Log(anomaly.Ratio!.Value) < 0.5;

        static bool Settles(Change change) =>
            change.Lead.Definition.IsHeadline && (change.IsConfirmed || change.Verdict == Verdict.Same);
    }
}
