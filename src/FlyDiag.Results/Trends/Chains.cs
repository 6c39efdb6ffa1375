using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <param name="Level">The time relative to the first commit of its stretch, with the interval of its own link.</param>
/// <param name="IsStart">No paired comparison leads here, so the level is 1 again.</param>
internal sealed record ChainPoint(CommitInfo Commit, Estimate Level, bool IsStart);

/// <summary>
/// One metric of one case over the commits, from paired ratios alone. It goes on across machines and settings.
/// </summary>
internal sealed record Chain(CaseId Id, Metric Metric, IReadOnlyList<ChainPoint> Points);

internal static class Chains
{
    /// <param name="commits">In ancestry order.</param>
    /// <param name="checks">Oldest first.</param>
    public static List<Chain> From(IReadOnlyList<CommitInfo> commits, IEnumerable<PairedCheck> checks)
    {
        var places = commits
            .Index()
            .DistinctBy(entry => entry.Item.Id)
            .ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        var links =
            from check in checks
            from comparison in check.Comparisons
            where
                comparison.Base.Id != comparison.Head.Id
                && places.ContainsKey(comparison.Base.Id)
                && places.ContainsKey(comparison.Head.Id)
            from result in comparison.Results
            where result.Ratio is not null
            group new Link(
                places[comparison.Base.Id],
                places[comparison.Head.Id],
                comparison.Head.Dirty,
                result.Ratio!
            ) by (result.Id, result.Metric);
        return [.. links.Select(ofCase => new Chain(ofCase.Key.Id, ofCase.Key.Metric, Follow(commits, ofCase)))];
    }

    private static List<ChainPoint> Follow(IReadOnlyList<CommitInfo> commits, IEnumerable<Link> links)
    {
        SortedDictionary<int, ChainPoint> points = [];
        foreach (var candidates in links.GroupBy(link => link.Head).OrderBy(head => head.Key))
        {
            // The latest clean link, and of those the one that reaches furthest back, which joins the most.
            var link = candidates.Reverse().OrderBy(one => (one.Dirty, one.Base)).First();
            points.TryAdd(
                link.Base,
                new ChainPoint(commits[link.Base] with { Dirty = false }, new Estimate(1, 1, 1), IsStart: true)
            );
            var (level, ratio) = (points[link.Base].Level.Median, link.Ratio);
            var product = new Estimate(level * ratio.Median, level * ratio.Low, level * ratio.High);
            points[link.Head] = new ChainPoint(commits[link.Head] with { Dirty = link.Dirty }, product, IsStart: false);
        }

        return [.. points.Values];
    }

    private sealed record Link(int Base, int Head, bool Dirty, Estimate Ratio);
}
