using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <param name="Level">With the interval of all the links that lead to it.</param>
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
            let moved = comparison
                .Verdicts.Where(one => one is { Case: null, IsChange: true })
                .Select(one => (one.Subject, one.Metric))
                .ToHashSet()
            from verdict in comparison.Verdicts
            where verdict.Verdict != Verdict.Failed && (verdict.Case is not null || verdict.Definition.IsOfSubject)
            let isReal = verdict.IsChange
                || verdict.Definition.IsCounted
                || moved.Contains((verdict.Subject, verdict.Metric))
            group new Link(
                places[comparison.Base.Id],
                places[comparison.Head.Id],
                comparison.Head.Dirty,
                verdict,
                isReal
            ) by (verdict.Subject, verdict.Case, verdict.Metric);
        return [.. links.Select(all => new Chain(all.Key.Subject, all.Key.Case, all.Key.Metric, Follow(commits, all)))];
    }

    private static List<ChainPoint> Follow(IReadOnlyList<CommitInfo> commits, IEnumerable<Link> links)
    {
        SortedDictionary<int, ChainPoint> points = [];
        Dictionary<int, Level> carried = [];
        foreach (var candidates in links.GroupBy(link => link.Head).OrderBy(head => head.Key))
        {
            // The latest clean link, and of those the one that reaches furthest back, which joins the most.
            var link = candidates.Reverse().OrderBy(one => (one.Dirty, one.Base)).First();
            var isRatio = link.Verdict.Ratio is not null;
            Func<double, double> shown = isRatio ? Math.Exp : value => Math.Max(0, value);
            if (carried.TryAdd(link.Base, new Level(isRatio ? 0 : link.Verdict.Base ?? 0, 0)))
            {
                points[link.Base] = new ChainPoint(
                    commits[link.Base] with
                    {
                        Dirty = false,
                    },
                    carried[link.Base].Interval.Map(shown),
                    IsStart: true
                );
            }

            var step = link.Verdict.Ratio?.Map(ratio => Math.Log(ratio)) ?? link.Verdict.Difference!;
            var start = carried[link.Base];
            var level = new Level(start.Value + step.Median, double.Hypot(start.Margin, (step.High - step.Low) / 2));
            points[link.Head] = new ChainPoint(
                commits[link.Head] with
                {
                    Dirty = link.Dirty,
                },
                level.Interval.Map(shown),
                IsStart: false
            );

            // A step that is not confirmed may be noise, so it widens the later intervals and moves no later point.
            carried[link.Head] = link.IsReal ? level : start with { Margin = double.Hypot(level.Margin, step.Median) };
        }

        return [.. points.Values];
    }

    private sealed record Link(int Base, int Head, bool Dirty, MetricVerdict Verdict, bool IsReal);

    /// <summary>The logarithm of a ratio, or a value that differences add to.</summary>
    private sealed record Level(double Value, double Margin)
    {
        public Estimate Interval => new(Value, Value - Margin, Value + Margin);
    }
}
