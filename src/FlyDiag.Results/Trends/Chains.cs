using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <param name="Case">Null for a metric of the whole subject.</param>
internal sealed record ChainKey(string Subject, string? Case, string Metric);

/// <param name="Level">Its interval is that of all the comparisons that lead to it.</param>
/// <param name="IsStart">No comparison leads here from an earlier commit.</param>
internal sealed record ChainPoint(CommitInfo Commit, Estimate Level, bool IsStart);

/// <summary>
/// Joins comparisons end to end, so that any two commits can be held against each other, across machines and settings.
/// Every comparison counts, confirmed or not. Where several ways lead to a commit, the most precise one is taken.
/// </summary>
internal sealed class Chains(IEnumerable<PairedComparison> comparisons)
{
    private readonly Dictionary<ChainKey, ILookup<string, Link>> links = comparisons
        .Where(comparison => !comparison.Head.Dirty && comparison.Base.Id != comparison.Head.Id)
        .SelectMany(LinksOf)
        .GroupBy(link => link.Key)
        .ToDictionary(ofKey => ofKey.Key, ofKey => ofKey.ToLookup(link => link.From));

    public IEnumerable<ChainKey> Keys => links.Keys;

    public IEnumerable<string> CommitsOf(ChainKey key) => links.GetValueOrDefault(key)?.Select(from => from.Key) ?? [];

    /// <summary>Gives the ratio of one commit to another, or null where no comparisons join the two.</summary>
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

    /// <summary>Ratios multiply from 1, and differences add up from the first commit's value.</summary>
    /// <param name="commits">They are in ancestry order.</param>
    public IEnumerable<ChainPoint> PointsOf(ChainKey key, IEnumerable<CommitInfo> commits)
    {
        Dictionary<string, Estimate> levels = [];
        foreach (var commit in commits.Where(commit => links[key].Contains(commit.Id)))
        {
            var isStart = !levels.ContainsKey(commit.Id);
            levels = isStart ? LevelsFrom(key, commit.Id) : levels;
            yield return new ChainPoint(commit with { Dirty = false }, levels[commit.Id], isStart);
        }
    }

    /// <summary>This is Dijkstra's search, with the square of a comparison's margin as its length.</summary>
    private Dictionary<string, Estimate> LevelsFrom(ChainKey key, string start)
    {
        Dictionary<string, Estimate> levels = [];
        if (!links.TryGetValue(key, out var from) || !from.Contains(start))
        {
            return levels;
        }

        var isDifference = MetricCatalog.Of(key.Metric).Scale.IsDifference;
        PriorityQueue<(string Commit, double Value), double> reached = new();
        reached.Enqueue((start, isDifference ? from[start].First().ValueAtFrom : 0), 0);
        while (reached.TryDequeue(out var next, out var squaredMargin))
        {
            var margin = Math.Sqrt(squaredMargin);
            var level = new Estimate(next.Value, next.Value - margin, next.Value + margin);
            if (levels.TryAdd(next.Commit, level.Map(isDifference ? value => Math.Max(0, value) : Math.Exp)))
            {
                foreach (var link in from[next.Commit])
                {
                    reached.Enqueue((link.To, next.Value + link.Step), squaredMargin + (link.Margin * link.Margin));
                }
            }
        }

        return levels;
    }

    private static IEnumerable<Link> LinksOf(PairedComparison comparison)
    {
        foreach (var verdict in comparison.Verdicts)
        {
            if (verdict.Verdict != Verdict.Failed && (verdict.Case is not null || verdict.Definition.IsOfSubject))
            {
                var key = new ChainKey(verdict.Subject, verdict.Case, verdict.Metric);
                var step = verdict.Ratio?.Map(ratio => Math.Log(ratio)) ?? verdict.Difference!;
                var margin = (step.High - step.Low) / 2;
                yield return new Link(
                    key,
                    comparison.Base.Id,
                    comparison.Head.Id,
                    verdict.Base ?? 0,
                    step.Median,
                    margin
                );
                yield return new Link(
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

    /// <param name="Step">It is the logarithm of a ratio, or a difference.</param>
    private sealed record Link(ChainKey Key, string From, string To, double ValueAtFrom, double Step, double Margin);
}
