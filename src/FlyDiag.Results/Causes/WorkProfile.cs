using FlyDiag.Results.Model;

namespace FlyDiag.Results.Causes;

/// <summary>The work that the last of these functions did while the others were its callers.</summary>
/// <param name="Frames">The functions, with the outermost caller first.</param>
internal sealed record CallStack(IReadOnlyList<CodeFunction> Frames, double Work);

/// <summary>
/// The work of one pass, by call stack. It is in the counter's own unit if it comes from a counter, and in milliseconds
/// if it comes from a profiler.
/// </summary>
internal sealed record WorkProfile(IReadOnlyList<CallStack> Stacks)
{
    /// <summary>The number of calls of each function. It is empty if calls were not counted.</summary>
    public IReadOnlyDictionary<CodeFunction, double> Calls { get; init; } = new Dictionary<CodeFunction, double>();

    public double Work => Stacks.Sum(stack => stack.Work);

    public static WorkProfile Of(CountedCase counted)
    {
        var functions = counted.Functions.ToDictionary(function => function.Id, function => function.Function);
        var withoutCaller = counted.Functions.ToDictionary(function => function.Id, function => function.Work);
        List<CallStack> stacks = [];
        foreach (var stack in counted.Stacks ?? [])
        {
            stacks.Add(new CallStack([.. stack.Functions.Select(id => functions[id])], stack.Work));
            withoutCaller[stack.Functions[^1]] -= stack.Work;
        }

        // Work that no stack accounts for gets a stack without callers. A remainder below 1 is only rounding error.
        stacks.AddRange(
            withoutCaller
                .Where(rest => rest.Value >= 1)
                .Select(rest => new CallStack([functions[rest.Key]], rest.Value))
        );
        return new WorkProfile(stacks)
        {
            Calls = counted
                .Functions.Where(function => function.Calls > 0)
                .ToDictionary(function => function.Function, function => function.Calls),
        };
    }

    /// <summary>Returns the work of each Roslyn analyzer, including all that it calls.</summary>
    public Dictionary<string, double> ByAnalyzer()
    {
        Dictionary<string, double> work = [];
        foreach (var stack in Stacks)
        {
            if (stack.Frames.LastOrDefault(frame => frame.Origin == CodeOrigin.Analyzer) is { } analyzer)
            {
                work[analyzer.Name] = work.GetValueOrDefault(analyzer.Name) + stack.Work;
            }
        }

        return work;
    }
}
