using FlyDiag.Results.Model;

namespace FlyDiag.Results.Causes;

/// <summary>Uses a profiler's stacks to add callers to the counts of a counter that cannot see callers.</summary>
internal static class SampledCallers
{
    /// <summary>
    /// Divides each function's counted work among the stacks in which the profiler saw that function. A function that
    /// the profiler never saw stays without a caller.
    /// </summary>
    public static WorkProfile AddTo(WorkProfile counted, WorkProfile sampled)
    {
        var callersOf = StacksByFunction(counted, sampled);
        List<CallStack> stacks = [];
        foreach (var stack in counted.Stacks)
        {
            if (!callersOf.TryGetValue(stack.Frames[^1], out var seen))
            {
                stacks.Add(stack);
                continue;
            }

            var sampledWork = seen.Sum(sample => sample.Work);
            stacks.AddRange(seen.Select(sample => sample with { Work = stack.Work * sample.Work / sampledWork }));
        }

        return counted with
        {
            Stacks = stacks,
        };
    }

    /// <summary>
    /// Returns, for each counted function, the sampled stacks that lead to it. A sample is used wherever the function
    /// is on its stack, because the samples in which it is innermost are often too few.
    /// </summary>
    private static Dictionary<CodeFunction, List<CallStack>> StacksByFunction(WorkProfile counted, WorkProfile sampled)
    {
        var counterpartOf = CounterpartsIn(counted);
        Dictionary<CodeFunction, List<CallStack>> stacksOf = [];
        foreach (var sample in sampled.Stacks.Where(sample => sample.Work > 0))
        {
            var frames = sample.Frames.Select(counterpartOf).OfType<CodeFunction>().ToArray();
            HashSet<CodeFunction> seen = [];
            for (var depth = frames.Length; depth > 0; depth--)
            {
                var function = frames[depth - 1];
                if (seen.Add(function))
                {
                    stacksOf.TryAdd(function, []);
                    stacksOf[function]
                        .Add(new CallStack(new ArraySegment<CodeFunction>(frames, 0, depth), sample.Work));
                }
            }
        }

        return stacksOf;
    }

    /// <summary>
    /// Returns a lookup from a profiler's frame to the counted function. Their names can differ: Node's counter puts
    /// the file's name before a function's name, and names an anonymous function by its location.
    /// </summary>
    private static Func<CodeFunction, CodeFunction?> CounterpartsIn(WorkProfile counted)
    {
        var functions = counted.Stacks.Select(stack => stack.Frames[^1]).ToList();
        var byName = functions.ToLookup(function => (function.Name, function.Origin));
        var byLocation = functions
            .Where(function => function.File is not null)
            .ToLookup(function => (function.File, function.Line));
        return frame =>
        {
            var withFile = $"{Path.GetFileNameWithoutExtension(frame.File)}.{frame.Name}";
            return byName[(frame.Name, frame.Origin)]
                .Concat(byName[(withFile, frame.Origin)])
                .MaxBy(candidate => (candidate.File == frame.File, candidate.Line == frame.Line))
                ?? byLocation[(frame.File, frame.Line)].FirstOrDefault();
        };
    }
}
