using FlyDiag.Results.Model;

namespace FlyDiag.Results.Causes;

/// <summary>The work that the last of these functions did while the others were its callers.</summary>
/// <param name="Frames">The outermost caller comes first.</param>
internal sealed record CallStack(IReadOnlyList<CodeFunction> Frames, double Work);

/// <summary>
/// Where the work of one pass went. A counter gives it in its own unit, and a profiler in milliseconds.
/// </summary>
internal sealed record WorkProfile(IReadOnlyList<CallStack> Stacks)
{
    /// <summary>This says how often each function was called. It is empty where nothing has counted that.</summary>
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

        // Less than one unit is left over from rounding.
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

    /// <summary>Gives the work of each Roslyn analyzer, with all that it calls.</summary>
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
