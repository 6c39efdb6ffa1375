using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <summary>Identifies a chain of comparisons: one metric of one case and subject.</summary>
/// <param name="Case">The case's name, or null for a metric of the whole subject.</param>
internal sealed record ChainKey(string Subject, string? Case, string Metric);

/// <summary>A metric's level at one commit of a chain.</summary>
/// <param name="Level">
/// The level, with an interval that combines those of all the comparisons that lead to the commit.
/// </param>
/// <param name="IsStart">
/// Whether the chain begins here, because no comparison leads to this commit from an earlier one.
/// </param>
internal sealed record ChainPoint(CommitInfo Commit, Estimate Level, bool IsStart);

/// <summary>
/// Joins comparisons end to end, so that any two commits can be compared, even across machines and settings. Every
/// comparison is used, confirmed or not. If several paths lead to a commit, the most precise one is taken.
/// </summary>
internal sealed class Chains(IEnumerable<PairedComparison> comparisons)
{
    private readonly Dictionary<ChainKey, ILookup<string, ChainLink>> linksByKey = comparisons
        .Where(comparison => !comparison.Head.Dirty && comparison.Base.Id != comparison.Head.Id)
        .SelectMany(LinksOf)
        .GroupBy(link => link.Key)
        .ToDictionary(ofKey => ofKey.Key, ofKey => ofKey.ToLookup(link => link.From));

    public IEnumerable<ChainKey> Keys => linksByKey.Keys;

    public IEnumerable<string> CommitsOf(ChainKey key) =>
        linksByKey.GetValueOrDefault(key)?.Select(from => from.Key) ?? [];

    /// <summary>
    /// Returns the level at <c>after</c> divided by the level at <c>before</c>, or null if no comparisons join the two
    /// commits.
    /// </summary>
    public Estimate? Between(ChainKey key, string before, string after)
    {
        var levels = LevelsFrom(key, before);
        if (!levels.TryGetValue(after, out var level))
        {
            return null;
        }

        var scale = MetricCatalog.Of(key.Metric).Scale;
        return scale.IsDifference ? level.Map(value => scale.RatioOf(levels[before].Median, value)) : level;
    }

    /// <summary>
    /// Returns the level at each of these commits that has a comparison. Ratios are multiplied, starting from 1, and
    /// differences are added to the first commit's value.
    /// </summary>
    /// <param name="commits">The commits, in ancestry order.</param>
    public IEnumerable<ChainPoint> PointsOf(ChainKey key, IEnumerable<CommitInfo> commits)
    {
        Dictionary<string, Estimate> levels = [];
        foreach (var commit in commits.Where(commit => linksByKey[key].Contains(commit.Id)))
        {
            var isStart = !levels.ContainsKey(commit.Id);
            levels = isStart ? LevelsFrom(key, commit.Id) : levels;
            yield return new ChainPoint(commit with { Dirty = false }, levels[commit.Id], isStart);
        }
    }

    /// <summary>
    /// Returns the level at every commit that comparisons join to the start. It uses Dijkstra's search, with the square
    /// of a comparison's margin as the length of a link.
    /// </summary>
    private Dictionary<string, Estimate> LevelsFrom(ChainKey key, string start)
    {
        Dictionary<string, Estimate> levels = [];
        if (!linksByKey.TryGetValue(key, out var linksFrom) || !linksFrom.Contains(start))
        {
            return levels;
        }

        var isDifference = MetricCatalog.Of(key.Metric).Scale.IsDifference;
        PriorityQueue<(string Commit, double Value), double> reached = new();
        reached.Enqueue((start, isDifference ? linksFrom[start].First().ValueAtFrom : 0), 0);
        while (reached.TryDequeue(out var next, out var squaredMargin))
        {
            var margin = Math.Sqrt(squaredMargin);
            var level = new Estimate(next.Value, next.Value - margin, next.Value + margin);
            if (levels.TryAdd(next.Commit, level.Map(isDifference ? value => Math.Max(0, value) : Math.Exp)))
            {
                foreach (var link in linksFrom[next.Commit])
                {
                    reached.Enqueue((link.To, next.Value + link.Step), squaredMargin + (link.Margin * link.Margin));
                }
            }
        }

        return levels;
    }

    /// <summary>
    /// Returns two links, one in each direction, for each verdict that has figures and can be chained.
    /// </summary>
    private static IEnumerable<ChainLink> LinksOf(PairedComparison comparison)
    {
        foreach (var verdict in comparison.Verdicts)
        {
            if (verdict.Verdict != Verdict.Failed && (verdict.Case is not null || verdict.Definition.IsPerSubject))
            {
                var key = new ChainKey(verdict.Subject, verdict.Case, verdict.Metric);
                var step = verdict.Ratio?.Map(ratio => Math.Log(ratio)) ?? verdict.Difference!;
                var margin = (step.High - step.Low) / 2;
                yield return new ChainLink(
                    key,
                    comparison.Base.Id,
                    comparison.Head.Id,
                    verdict.Base ?? 0,
                    step.Median,
                    margin
                );
                yield return new ChainLink(
                    key,
                    comparison.Head.Id,
                    comparison.Base.Id,
                    verdict.Head ?? 0,
                    -step.Median,
                    margin
                );
            }
        }
    }

    /// <summary>One verdict of a comparison, as a directed edge between its two commits.</summary>
    /// <param name="Step">The logarithm of the ratio, or the difference for a metric that is judged as one.</param>
    /// <param name="Margin">Half the width of the step's interval.</param>
    private sealed record ChainLink(
        ChainKey Key,
        string From,
        string To,
        double ValueAtFrom,
        double Step,
        double Margin
    );
}
