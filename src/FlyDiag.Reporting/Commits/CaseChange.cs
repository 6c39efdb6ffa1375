using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Commits;

/// <summary>
/// One timed metric of one case, at a commit and at the commit measured before it. The opening of a commit's page lists
/// and charts these.
/// </summary>
/// <param name="Paired">The verdict of a paired comparison, or null if the two times come from separate runs.</param>
internal sealed record CaseChange(
    CaseId Id,
    MetricDefinition Metric,
    double Before,
    Estimate After,
    MetricVerdict? Paired
)
{
    public double Ratio => After.Median / Before;

    /// <summary>The magnitude of the change, on a scale that treats a doubling and a halving alike.</summary>
    public double Size => Math.Abs(Math.Log(Ratio));

    /// <summary>
    /// Returns the change in every headline time of a commit. A paired comparison is used where there is one, and the
    /// two commits' runs otherwise. Confirmed changes come first, and then the largest.
    /// </summary>
    public static List<CaseChange> In(CommitContext context)
    {
        var timeMetrics = MetricCatalog.Headlines.Where(metric => metric.Unit == MetricUnit.Milliseconds).ToList();
        var paired =
            from verdict in PairedVerdicts(context)
            where verdict is { Case: not null, Ratio: not null, Base: > 0 } && timeMetrics.Contains(verdict.Definition)
            let before = verdict.Base!.Value
            select new CaseChange(
                new CaseId(verdict.Subject, verdict.Case!),
                verdict.Definition,
                before,
                verdict.Ratio!.Map(ratio => before * ratio),
                verdict
            );
        var unpaired =
            from pair in Counterparts(context)
            where
                pair.Before.Status == CaseStatus.Ok
                && pair.After.Status == CaseStatus.Ok
                && pair.Before.Method == pair.After.Method
            from metric in timeMetrics
            where metric.ValueIn(pair.Before)?.Median > 0 && metric.ValueIn(pair.After)?.Median > 0
            select new CaseChange(
                new CaseId(pair.After.Subject, pair.After.Case),
                metric,
                metric.ValueIn(pair.Before)!.Median,
                metric.ValueIn(pair.After)!,
                null
            );
        return
        [
            .. paired
                .Concat(unpaired)
                .DistinctBy(change => (change.Id, change.Metric))
                .OrderByDescending(change => (change.Paired?.IsChange == true, change.Size)),
        ];
    }

    /// <summary>
    /// Sums up the changes in one sentence. A difference is reported as real only if a paired comparison confirmed it.
    /// </summary>
    public static string Summarize(IReadOnlyList<CaseChange> changes, CommitInfo previous)
    {
        var against = $"Against {previous.Name}, measured before it";
        if (changes is not [var first, ..])
        {
            return $"{against}, no case has a time on the same machine and input";
        }

        var largest =
            $"{first.Metric.Title.ToLowerInvariant()} of {first.Id} went from {Wording.Duration(first.Before)} "
            + $"to {Wording.Duration(first.After.Median)} ({Wording.Change(first.Ratio)})";
        if (first.Paired is { IsChange: true })
        {
            return $"{against}, {largest}, in pairs";
        }

        return changes.All(change => change.Paired?.Verdict == Verdict.Same)
            ? $"{against}, pairs show no change in {Wording.Count(changes.Count, "time")}"
            : $"{against}, the largest difference is unconfirmed: {largest}";
    }

    /// <summary>
    /// Matches the previous commit's results with this commit's, by machine, engine, subject, case and fingerprint.
    /// Each side uses its newest result, and prefers runs without uncommitted changes.
    /// </summary>
    public static IEnumerable<(CaseResult Before, CaseResult After)> Counterparts(CommitContext context)
    {
        var before = BySeries(context.PreviousRuns);
        return BySeries(context.Runs)
            .Where(after => before.ContainsKey(after.Key))
            .Select(after => (before[after.Key], after.Value));
    }

    /// <summary>
    /// Returns the verdicts on this commit against the previous one. A bisection's comparison of the two is not stored,
    /// so its verdicts come from the change that it confirmed. Those come first, and then the newest comparison's.
    /// </summary>
    private static IEnumerable<MetricVerdict> PairedVerdicts(CommitContext context)
    {
        var ofChanges = context
            .Confirmed.Select(mark => mark.Change)
            .Where(change =>
                !change.Uncommitted && (change.Before, change.After) == (context.Previous?.Id, context.Commit.Id)
            )
            .SelectMany(change => change.Verdicts);
        var ofComparisons = context.ComparisonsWithPrevious.Reverse().SelectMany(comparison => comparison.Verdicts);
        return ofChanges.Concat(ofComparisons);
    }

    private static Dictionary<(string, string, string, string, string), CaseResult> BySeries(IEnumerable<Run> runs)
    {
        Dictionary<(string, string, string, string, string), CaseResult> results = [];
        foreach (
            var run in runs.OrderBy(run => (run.Engine != Engines.Sampler, run.Commit.Dirty))
                .ThenByDescending(run => run.Started)
        )
        {
            foreach (var result in run.Results)
            {
                results.TryAdd(
                    (run.Machine.Fingerprint, run.Engine, result.Subject, result.Case, result.Fingerprint),
                    result
                );
            }
        }

        return results;
    }
}
