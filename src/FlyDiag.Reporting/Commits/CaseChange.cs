using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Commits;

/// <summary>One time of one case, at a commit and at the commit measured before it.</summary>
/// <param name="Paired">Null where the two times were taken apart.</param>
internal sealed record CaseChange(CaseId Id, Metric Metric, Estimate Before, Estimate After, ComparisonResult? Paired)
{
    public double Ratio => Paired?.Ratio!.Median ?? After.Median / Before.Median;

    public double Size => Math.Abs(Math.Log(Ratio));

    /// <summary>From pairs where there are any. Those that pairs have confirmed come first, then the largest.</summary>
    public static List<CaseChange> In(CommitContext context)
    {
        var rulings = context
            .Confirmed.Select(entry => entry.Ruling)
            .Where(ruling => (ruling.Before, ruling.After) == (context.Previous?.Id, context.Commit.Id));
        var paired =
            from result in context
                .Checks.Reverse()
                .SelectMany(check => check.Results)
                .Concat(rulings.Select(ruling => ruling.Result))
            where result is { Ratio: not null, BaseMs: not null, HeadMs: not null }
            select new CaseChange(result.Id, result.Metric, result.BaseMs!, result.HeadMs!, result);
        var apart =
            from pair in Counterparts(context)
            where
                pair.Before.Status == CaseStatus.Ok
                && pair.After.Status == CaseStatus.Ok
                && pair.Before.Method == pair.After.Method
            from metric in Enum.GetValues<Metric>()
            where pair.Before.Of(metric)?.Median > 0 && pair.After.Of(metric)?.Median > 0
            select new CaseChange(
                new CaseId(pair.After.Subject, pair.After.Case),
                metric,
                pair.Before.Of(metric)!,
                pair.After.Of(metric)!,
                null
            );
        return
        [
            .. paired
                .Concat(apart)
                .DistinctBy(change => (change.Id, change.Metric))
                .OrderByDescending(change => (change.Paired?.Verdict is Verdict.Slower or Verdict.Faster, change.Size)),
        ];
    }

    /// <summary>The newest results that share a series, clean ones before dirty ones.</summary>
    public static IEnumerable<(CaseResult Before, CaseResult After)> Counterparts(CommitContext context)
    {
        var before = BySeries(context.PreviousRuns);
        return BySeries(context.Runs)
            .Where(after => before.ContainsKey(after.Key))
            .Select(after => (before[after.Key], after.Value));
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
