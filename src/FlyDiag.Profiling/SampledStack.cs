namespace FlyDiag.Profiling;

/// <param name="Methods">Outermost first.</param>
internal sealed record SampledStack(IReadOnlyList<string> Methods, double Ms)
{
    /// <summary>Equal stacks as one.</summary>
    /// <param name="per">The times are divided by this.</param>
    public static List<SampledStack> Sum(IEnumerable<StackSample> samples, int per) =>
        [
            .. samples
                .Where(sample => sample.Methods.Count > 0)
                .GroupBy(sample => string.Join('\n', sample.Methods))
                .Select(alike => new SampledStack(alike.First().Methods, alike.Sum(sample => sample.Ms) / per)),
        ];
}
