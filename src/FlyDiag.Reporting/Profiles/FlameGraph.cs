namespace FlyDiag.Reporting.Profiles;

/// <summary>One call path, with its time per sample at both revisions.</summary>
internal sealed class FlameGraph(string function)
{
    private readonly Dictionary<string, FlameGraph> callees = [];

    public string Function => function;

    public double BaseMs { get; private set; }

    public double HeadMs { get; private set; }

    public IEnumerable<FlameGraph> Callees => callees.Values;

    /// <summary>The root, which stands for all of the work. Stacks are outermost first.</summary>
    public static FlameGraph Of(
        IEnumerable<(IReadOnlyList<string> Functions, double Ms)> before,
        IEnumerable<(IReadOnlyList<string> Functions, double Ms)> after
    )
    {
        var root = new FlameGraph("all");
        foreach (var (functions, ms) in before)
        {
            root.Along(functions).ForEach(node => node.BaseMs += ms);
        }

        foreach (var (functions, ms) in after)
        {
            root.Along(functions).ForEach(node => node.HeadMs += ms);
        }

        return root;
    }

    private List<FlameGraph> Along(IReadOnlyList<string> functions)
    {
        List<FlameGraph> path = [this];
        foreach (var name in functions)
        {
            path.Add(path[^1].callees.GetValueOrDefault(name) ?? (path[^1].callees[name] = new FlameGraph(name)));
        }

        return path;
    }
}
