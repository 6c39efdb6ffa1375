namespace FlyDiag.Profiling;

/// <summary>Finds the functions whose time grew between two profiles.</summary>
internal static class GrowthRanking
{
    public const string Anonymous = "(anonymous)";

    /// <summary>A function through which this share of a caller's growth runs says more than the caller does.</summary>
    private const double Most = 0.9;

    /// <summary>Of the slower profile. Less is noise, or no help.</summary>
    private const double LeastShare = 0.02;

    /// <summary>A function that explains less of the change is not its cause.</summary>
    private const double LeastOfChange = 0.05;

    /// <summary>
    /// By growth, with callees included. Of a chain of callers that all grew by as much, it names the deepest. Where
    /// the chain runs through code that did not run before, it also names where that begins, and enters a library.
    /// </summary>
    /// <param name="changeMs">How much longer a sample took by the clock.</param>
    public static List<(string Function, double BaseMs, double HeadMs)> Between(
        IReadOnlyList<SampledStack> before,
        IReadOnlyList<SampledStack> after,
        double changeMs = 0
    )
    {
        var (old, now) = (Totals(before), Totals(after));
        var least = Math.Max(LeastShare * after.Sum(stack => stack.Ms), LeastOfChange * changeMs);
        var growth = now.Select(total => KeyValuePair.Create(total.Key, total.Value - old.GetValueOrDefault(total.Key)))
            .Where(grown => grown.Value >= least && grown.Key is not (Anonymous or "(unknown)"))
            .ToDictionary();
        var chains = GrowthBeneath(before, after, growth.ContainsKey)
            .Where(pair => pair.Value >= Most * growth[pair.Key.Caller])
            .Select(pair => pair.Key)
            .ToList();
        var (callees, callers) = (
            chains.ToLookup(pair => pair.Caller, pair => pair.Callee),
            chains.ToLookup(pair => pair.Callee, pair => pair.Caller)
        );
        return
        [
            .. growth
                .Keys.Where(IsTelling)
                .OrderByDescending(name => growth[name])
                .ThenBy(old.ContainsKey)
                .Select(name => (name, old.GetValueOrDefault(name), now[name])),
        ];

        bool IsTelling(string name) =>
            !callees[name].Any()
            || (
                !old.ContainsKey(name)
                && (
                    callers[name].All(old.ContainsKey)
                    || callees[name].All(callee => LibraryOf(callee) != LibraryOf(name))
                )
            );
    }

    /// <summary>
    /// By a function's first appearance on a stack, so that recursion does not put it beneath itself.
    /// </summary>
    private static Dictionary<(string Caller, string Callee), double> GrowthBeneath(
        IEnumerable<SampledStack> before,
        IEnumerable<SampledStack> after,
        Func<string, bool> hasGrown
    )
    {
        var beneath = new Dictionary<(string Caller, string Callee), double>();
        foreach (var (stack, sign) in before.Select(stack => (stack, -1)).Concat(after.Select(stack => (stack, 1))))
        {
            var grown = stack.Methods.Where(hasGrown).Distinct().ToList();
            foreach (
                var pair in grown.SelectMany(
                    (caller, index) => grown.Skip(index + 1).Select(callee => (caller, callee))
                )
            )
            {
                beneath[pair] = beneath.GetValueOrDefault(pair) + (sign * stack.Ms);
            }
        }

        return beneath;
    }

    /// <summary>The first part of a qualified name.</summary>
    private static string LibraryOf(string function) => function.Split('.') is [var first, _, _, ..] ? first : "";

    private static Dictionary<string, double> Totals(IEnumerable<SampledStack> stacks) =>
        stacks
            .SelectMany(stack => stack.Methods.Distinct(), (stack, method) => (method, stack.Ms))
            .AggregateBy(one => one.method, 0.0, (sum, one) => sum + one.Ms)
            .ToDictionary();
}
