using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <param name="Level">With the interval of its own link.</param>
/// <param name="IsStart">No paired comparison leads here.</param>
internal sealed record ChainPoint(CommitInfo Commit, Estimate Level, bool IsStart);

/// <summary>
/// One metric over the commits, from pairs alone. It goes on across machines and settings. Ratios multiply from 1, and
/// differences add up from the first commit's value.
/// </summary>
/// <param name="Case">Null for a metric of the whole subject.</param>
internal sealed record Chain(string Subject, string? Case, string Metric, IReadOnlyList<ChainPoint> Points);

internal static class Chains
{
    /// <param name="commits">In ancestry order.</param>
    /// <param name="checkpoints">Oldest first.</param>
    public static List<Chain> From(IReadOnlyList<CommitInfo> commits, IEnumerable<Checkpoint> checkpoints)
    {
        var places = commits
            .Index()
            .DistinctBy(entry => entry.Item.Id)
            .ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        var links =
            from checkpoint in checkpoints
            from comparison in checkpoint.Comparisons
            where
                comparison.Base.Id != comparison.Head.Id
                && places.ContainsKey(comparison.Base.Id)
                && places.ContainsKey(comparison.Head.Id)
            from verdict in comparison.Verdicts
            where verdict.Verdict != Verdict.Failed && (verdict.Case is not null || verdict.Definition.IsOfSubject)
            group new Link(places[comparison.Base.Id], places[comparison.Head.Id], comparison.Head.Dirty, verdict) by (
                verdict.Subject,
                verdict.Case,
                verdict.Metric
            );
        return [.. links.Select(all => new Chain(all.Key.Subject, all.Key.Case, all.Key.Metric, Follow(commits, all)))];
    }

    private static List<ChainPoint> Follow(IReadOnlyList<CommitInfo> commits, IEnumerable<Link> links)
    {
        SortedDictionary<int, ChainPoint> points = [];
        foreach (var candidates in links.GroupBy(link => link.Head).OrderBy(head => head.Key))
        {
            // The latest clean link, and of those the one that reaches furthest back, which joins the most.
            var link = candidates.Reverse().OrderBy(one => (one.Dirty, one.Base)).First();
            var start = link.Verdict.Ratio is null ? link.Verdict.Base ?? 0 : 1;
            points.TryAdd(
                link.Base,
                new ChainPoint(commits[link.Base] with { Dirty = false }, new(start, start, start), IsStart: true)
            );
            var level = points[link.Base].Level.Median;
            var next = link.Verdict.Ratio?.Map(ratio => level * ratio)
                ?? link.Verdict.Difference!.Map(difference => Math.Max(0, level + difference));
            points[link.Head] = new ChainPoint(commits[link.Head] with { Dirty = link.Dirty }, next, IsStart: false);
        }

        return [.. points.Values];
    }

    private sealed record Link(int Base, int Head, bool Dirty, MetricVerdict Verdict);
}
