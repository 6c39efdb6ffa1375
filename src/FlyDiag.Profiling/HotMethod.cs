namespace FlyDiag.Profiling;

/// <param name="SelfShare">The fraction of samples taken in the method itself.</param>
/// <param name="TotalShare">The fraction taken in it or in anything it called.</param>
public sealed record HotMethod(string Name, double SelfShare, double TotalShare)
{
    internal static IReadOnlyList<HotMethod> Rank(IReadOnlyList<SampledStack> stacks)
    {
        double all = stacks.Sum(stack => stack.Ms);
        var ranked =
            from stack in stacks
            from method in stack.Methods.Distinct()
            group stack by method into seen
            let self = seen.Where(stack => stack.Methods[^1] == seen.Key).Sum(stack => stack.Ms)
            select new HotMethod(seen.Key, self / all, seen.Sum(stack => stack.Ms) / all);
        return
        [
            .. ranked
                .OrderByDescending(method => method.SelfShare)
                .ThenByDescending(method => method.TotalShare)
                .ThenBy(method => method.Name, StringComparer.Ordinal),
        ];
    }
}
