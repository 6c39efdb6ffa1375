namespace FlyDiag.Profiling;

/// <summary>A method with its share of a profile.</summary>
/// <param name="SelfShare">The fraction of samples taken in the method itself.</param>
/// <param name="TotalShare">The fraction of samples taken in the method or in anything that it called.</param>
public sealed record HotMethod(string Name, double SelfShare, double TotalShare)
{
    /// <summary>Returns every method on the stacks, with the largest share of its own first.</summary>
    internal static IReadOnlyList<HotMethod> Rank(IReadOnlyList<SampledStack> stacks)
    {
        double totalMs = stacks.Sum(stack => stack.Ms);
        var methods =
            from stack in stacks
            from method in stack.Methods.Distinct()
            group stack by method into methodStacks
            let selfMs = methodStacks.Where(stack => stack.Methods[^1] == methodStacks.Key).Sum(stack => stack.Ms)
            select new HotMethod(methodStacks.Key, selfMs / totalMs, methodStacks.Sum(stack => stack.Ms) / totalMs);
        return
        [
            .. methods
                .OrderByDescending(method => method.SelfShare)
                .ThenByDescending(method => method.TotalShare)
                .ThenBy(method => method.Name, StringComparer.Ordinal),
        ];
    }
}
