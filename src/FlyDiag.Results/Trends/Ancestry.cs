using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <summary>
/// Orders commits from what run files hold, without git: by parents, then by depth, and by date only where neither
/// tells.
/// </summary>
internal static class Ancestry
{
    /// <param name="commits">In the order measured, which settles what nothing else does.</param>
    public static IReadOnlyList<CommitInfo> Order(IReadOnlyList<CommitInfo> commits)
    {
        var nodes = commits.Select((commit, index) => new Node(commit, index)).ToList();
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
    /// A commit with one parent is one deeper than it, so a shallow clone's commits take their depth from their
    /// neighbours.
    /// </summary>
    private static void InferDepths(List<Node> nodes)
    {
        var known = new Queue<Node>(nodes.Where(node => node.Depth is not null));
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
    /// By depth alone, rebased-away commits would alternate with their replacements, or outlast them after a squash.
    /// </summary>
    private static void KeepOlderBranchesTogether(Node fork)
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

    private static List<Node> BranchFrom(Node start, Node fork)
    {
        List<Node> branch = [start];
        for (var index = 0; index < branch.Count; index++)
        {
            branch.AddRange(branch[index].Children.Where(child => !child.IsMerge && child != fork && child != start));
        }

        return branch;
    }

    /// <summary>
    /// Kahn's sort. Commits with and without a depth cannot share one ordering, so they queue apart and merge by date.
    /// </summary>
    private static IEnumerable<Node> ParentsFirst(List<Node> nodes)
    {
        var withDepth = new PriorityQueue<Node, (int?, (DateTimeOffset, int))>();
        var withoutDepth = new PriorityQueue<Node, (int?, (DateTimeOffset, int))>();
        var waitingFor = nodes.ToDictionary(node => node, node => node.Parents.Count);
        void Release(Node node)
        {
            waitingFor.Remove(node);
            (node.Depth is null ? withoutDepth : withDepth).Enqueue(node, (node.Depth, node.Time));
        }

        nodes.FindAll(node => node.Parents.Count == 0).ForEach(Release);
        for (var placed = 0; placed < nodes.Count; placed++)
        {
            if (withDepth.Count + withoutDepth.Count == 0)
            {
                // Only imported data can name a commit as its own ancestor.
                Release(waitingFor.Keys.MinBy(node => node.Time)!);
            }

            var next = new[] { withDepth, withoutDepth }
                .Where(queue => queue.Count > 0)
                .MinBy(queue => queue.Peek().Time)!
                .Dequeue();
            yield return next;
            next.Children.FindAll(child => waitingFor.ContainsKey(child) && --waitingFor[child] == 0).ForEach(Release);
        }
    }

    private sealed class Node(CommitInfo commit, int measured)
    {
        public CommitInfo Commit => commit;

        public int? Depth { get; set; } = commit.Depth;

        public (DateTimeOffset Date, int Measured) Time => (commit.Date ?? DateTimeOffset.MinValue, measured);

        public bool IsMerge => commit.Parents.Count > 1;

        public List<Node> Parents { get; } = [];

        public List<Node> Children { get; } = [];
    }
}
