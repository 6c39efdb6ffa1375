using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <summary>
/// Orders commits from what the run files contain, without git. Parents decide first, then each commit's depth in the
/// history, and dates only where neither of those decides.
/// </summary>
internal static class Ancestry
{
    /// <summary>Returns the commits in ancestry order, oldest first.</summary>
    /// <param name="commits">
    /// The commits in the order in which they were measured, which breaks any remaining tie.
    /// </param>
    public static IReadOnlyList<CommitInfo> Order(IReadOnlyList<CommitInfo> commits)
    {
        var nodes = commits.Select((commit, index) => new CommitNode(commit, index)).ToList();
        var byId = nodes.ToLookup(node => node.Commit.Id);
        foreach (var node in nodes)
        {
            node.Parents.AddRange(node.Commit.Parents.Distinct().SelectMany(id => byId[id]));
            node.Parents.ForEach(parent => parent.Children.Add(node));
        }

        InferDepths(nodes);
        nodes.ForEach(KeepOlderBranchesTogether);
        return [.. ParentsFirst(nodes).Select(node => node.Commit)];
    }

    /// <summary>
    /// Fills in the depths that a shallow clone lacks from those of neighbouring commits. A commit with one parent is
    /// one deeper than that parent.
    /// </summary>
    private static void InferDepths(List<CommitNode> nodes)
    {
        var known = new Queue<CommitNode>(nodes.Where(node => node.Depth is not null));
        while (known.TryDequeue(out var node))
        {
            var children = node.Children.Where(child => !child.IsMerge).Select(child => (child, node.Depth + 1));
            var parents = node.Parents.Where(_ => !node.IsMerge).Select(parent => (parent, node.Depth - 1));
            foreach (var (neighbour, depth) in children.Concat(parents).Where(entry => entry.Item1.Depth is null))
            {
                neighbour.Depth = depth;
                known.Enqueue(neighbour);
            }
        }
    }

    /// <summary>
    /// Sets the fork's own depth on the commits of all its branches but the newest, so that they are placed first. By
    /// their real depths, commits that were rebased away would alternate with their replacements, or come after them
    /// following a squash.
    /// </summary>
    private static void KeepOlderBranchesTogether(CommitNode fork)
    {
        if (fork.Children.Count > 1)
        {
            var branches = fork
                .Children.Where(child => !child.IsMerge)
                .Select(child => BranchFrom(child, fork))
                .OrderBy(branch => branch.Max(node => node.Time));
            foreach (var node in branches.SkipLast(1).SelectMany(branch => branch))
            {
                node.Depth = fork.Depth;
            }
        }
    }

    /// <summary>Returns a commit and its descendants, up to but not including any merge.</summary>
    private static List<CommitNode> BranchFrom(CommitNode start, CommitNode fork)
    {
        List<CommitNode> branch = [start];
        for (var index = 0; index < branch.Count; index++)
        {
            branch.AddRange(branch[index].Children.Where(child => !child.IsMerge && child != fork && child != start));
        }

        return branch;
    }

    /// <summary>
    /// Sorts the commits by Kahn's topological sort. Commits with and without a depth cannot share one ordering, so
    /// they wait in separate queues, which are merged by date.
    /// </summary>
    private static IEnumerable<CommitNode> ParentsFirst(List<CommitNode> nodes)
    {
        var withDepth = new PriorityQueue<CommitNode, (int?, (DateTimeOffset, int))>();
        var withoutDepth = new PriorityQueue<CommitNode, (int?, (DateTimeOffset, int))>();
        var unplacedParents = nodes.ToDictionary(node => node, node => node.Parents.Count);
        void MarkReady(CommitNode node)
        {
            unplacedParents.Remove(node);
            (node.Depth is null ? withoutDepth : withDepth).Enqueue(node, (node.Depth, node.Time));
        }

        nodes.FindAll(node => node.Parents.Count == 0).ForEach(MarkReady);
        for (var placed = 0; placed < nodes.Count; placed++)
        {
            if (withDepth.Count + withoutDepth.Count == 0)
            {
                // Only imported data can name a commit as its own ancestor.
                MarkReady(unplacedParents.Keys.MinBy(node => node.Time)!);
            }

            var next = new[] { withDepth, withoutDepth }
                .Where(queue => queue.Count > 0)
                .MinBy(queue => queue.Peek().Time)!
                .Dequeue();
            yield return next;
            var ready = next.Children.FindAll(child =>
                unplacedParents.ContainsKey(child) && --unplacedParents[child] == 0
            );
            ready.ForEach(MarkReady);
        }
    }

    private sealed class CommitNode(CommitInfo commit, int measuringOrder)
    {
        public CommitInfo Commit => commit;

        public int? Depth { get; set; } = commit.Depth;

        public (DateTimeOffset Date, int Measured) Time => (commit.Date ?? DateTimeOffset.MinValue, measuringOrder);

        public bool IsMerge => commit.Parents.Count > 1;

        public List<CommitNode> Parents { get; } = [];

        public List<CommitNode> Children { get; } = [];
    }
}
