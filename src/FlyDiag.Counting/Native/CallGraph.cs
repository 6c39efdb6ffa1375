namespace FlyDiag.Counting.Native;

/// <summary>
/// Estimates stacks from a dump. Callgrind reports only which function called which, so each function's work is divided
/// among its callers in proportion to the cost of their calls.
/// </summary>
internal sealed class CallGraph(CallgrindDump dump)
{
    /// <summary>
    /// A stack is extended by a caller only if the longer stack gets at least this share of the dump's work. This
    /// bounds the number of stacks.
    /// </summary>
    private const double LeastShare = 1e-4;

    private readonly double leastWork = LeastShare * dump.Functions.Values.Sum(function => function.Work);

    private readonly ILookup<string, (string Caller, double Work)> callersOf = dump
        .Edges.Where(edge => edge.Work > 0)
        .GroupBy(edge => (edge.Caller, edge.Callee), edge => (double)edge.Work)
        .ToLookup(edges => edges.Key.Callee, edges => (edges.Key.Caller, edges.Sum()));

    /// <summary>Returns each stack as its function names, outermost caller first, with its work.</summary>
    public List<(string[] Names, long Work)> Stacks()
    {
        List<(string[], long)> stacks = [];
        foreach (var (name, (_, work)) in dump.Functions.Where(function => function.Value.Work > 0))
        {
            SpreadOverCallers([name], work, stacks);
        }

        return stacks;
    }

    private void SpreadOverCallers(string[] stack, long work, List<(string[], long)> stacks)
    {
        var callers = callersOf[stack[0]].Where(edge => !stack.Contains(edge.Caller)).ToList();
        var totalCost = callers.Sum(edge => edge.Work);
        var remainingWork = work;
        foreach (var (caller, cost) in callers)
        {
            var share = (long)(work * (cost / totalCost));
            if (share >= leastWork)
            {
                SpreadOverCallers([caller, .. stack], share, stacks);
                remainingWork -= share;
            }
        }

        if (remainingWork > 0)
        {
            stacks.Add((stack, remainingWork));
        }
    }
}
