namespace FlyDiag.Profiling;

/// <summary>A distinct stack, with the time that its samples stand for.</summary>
/// <param name="Methods">The methods on the stack, outermost first.</param>
internal sealed record SampledStack(IReadOnlyList<string> Methods, double Ms)
{
    /// <summary>Merges the samples that have equal stacks, and leaves out those with an empty stack.</summary>
    /// <param name="per">The number by which each stack's total time is divided.</param>
    public static List<SampledStack> Sum(IEnumerable<StackSample> samples, int per) =>
        [
            .. samples
                .Where(sample => sample.Methods.Count > 0)
                .GroupBy(sample => string.Join('\n', sample.Methods))
                .Select(sameStack => new SampledStack(
                    sameStack.First().Methods,
                    sameStack.Sum(sample => sample.Ms) / per
                )),
        ];
}
