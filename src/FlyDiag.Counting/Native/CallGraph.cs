namespace FlyDiag.Counting.Native;

/// <summary>
/// Estimates stacks from a dump. Callgrind tells only who called whom, so each function's work is divided among its
/// callers in proportion to what their calls cost.
/// </summary>
internal sealed class CallGraph(CallgrindDump dump)
{
    /// <summary>
    /// A stack with less than this share of the dump gets no further callers, which bounds their number.
    /// </summary>
    private const double LeastShare = 1e-4;

    private readonly double least = LeastShare * dump.Functions.Values.Sum(function => function.Work);

    private readonly ILookup<string, (string Caller, double Work)> callersOf = dump
        .Edges.Where(edge => edge.Work > 0)
        .GroupBy(edge => (edge.Caller, edge.Callee), edge => (double)edge.Work)
        .ToLookup(edges => edges.Key.Callee, edges => (edges.Key.Caller, edges.Sum()));

    /// <summary>Gives the names on each stack from the outermost caller on, and its work.</summary>
    public List<(string[] Names, long Work)> Stacks()
    {
        List<(string[], long)> stacks = [];
        foreach (var (name, (_, work)) in dump.Functions.Where(function => function.Value.Work > 0))
        {
            Spread([name], work, stacks);
        }

        return stacks;
    }

    private void Spread(string[] stack, long work, List<(string[], long)> stacks)
    {
        var callers = callersOf[stack[0]].Where(edge => !stack.Contains(edge.Caller)).ToList();
        var all = callers.Sum(edge => edge.Work);
        var left = work;
        foreach (var (caller, cost) in callers)
        {
            var share = (long)(work * (cost / all));
            if (share >= least)
            {
                Spread([caller, .. stack], share, stacks);
                left -= share;
            }
        }

        if (left > 0)
        {
            stacks.Add((stack, left));
        }
    }
}
