using FlyDiag.Results.Causes;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Profiles;

/// <summary>A node of a differential flame graph: one call path, with its time per sample at both revisions.</summary>
internal sealed class FlameGraph(string function, bool isOwn)
{
    private readonly Dictionary<(string Function, bool IsOwn), FlameGraph> callees = [];

    public string Function => function;

    public bool IsOwn => isOwn;

    public double BaseMs { get; private set; }

    public double HeadMs { get; private set; }

    public IEnumerable<FlameGraph> Callees => callees.Values;

    /// <summary>Merges two profiles into one tree, and returns its root, which stands for all of the work.</summary>
    public static FlameGraph Of(WorkProfile before, WorkProfile after)
    {
        var root = new FlameGraph("all", isOwn: false);
        foreach (var (functions, ms) in before.Stacks)
        {
            root.GetOrAddPath(functions).ForEach(node => node.BaseMs += ms);
        }

        foreach (var (functions, ms) in after.Stacks)
        {
            root.GetOrAddPath(functions).ForEach(node => node.HeadMs += ms);
        }

        return root;
    }

    /// <summary>
    /// Returns the nodes of a call stack, starting with this one, and creates those that are missing.
    /// </summary>
    private List<FlameGraph> GetOrAddPath(IReadOnlyList<CodeFunction> functions)
    {
        List<FlameGraph> path = [this];
        foreach (var called in functions)
        {
            var key = (called.Name, IsOwn: called.Origin == CodeOrigin.Own);
            path[^1].callees.TryAdd(key, new FlameGraph(key.Name, key.IsOwn));
            path.Add(path[^1].callees[key]);
        }

        return path;
    }
}
