using FlyDiag.Results.Model;

namespace FlyDiag.Results.Causes;

/// <summary>Gives callers to the counts of a counter that sees none, from a profiler's stacks.</summary>
internal static class SampledCallers
{
    /// <summary>
    /// Each function keeps its counted work, which is divided among the stacks in which the profiler saw the function.
    /// One that the profiler never saw stays without a caller.
    /// </summary>
    public static WorkProfile AddTo(WorkProfile counted, WorkProfile sampled)
    {
        var callersOf = StacksOfEach(counted, sampled);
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

    /// <summary>A function counts wherever it is on a stack, since its own samples alone are often too few.</summary>
    private static Dictionary<CodeFunction, List<CallStack>> StacksOfEach(WorkProfile counted, WorkProfile sampled)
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
    /// Node's counter puts the file's name before a function's, and names an anonymous one by its place.
    /// </summary>
    private static Func<CodeFunction, CodeFunction?> CounterpartsIn(WorkProfile counted)
    {
        var functions = counted.Stacks.Select(stack => stack.Frames[^1]).ToList();
        var byName = functions.ToLookup(function => (function.Name, function.Origin));
        var byPlace = functions
            .Where(function => function.File is not null)
            .ToLookup(found => (found.File, found.Line));
        return frame =>
        {
            var withFile = $"{Path.GetFileNameWithoutExtension(frame.File)}.{frame.Name}";
            return byName[(frame.Name, frame.Origin)]
                .Concat(byName[(withFile, frame.Origin)])
                .MaxBy(namesake => (namesake.File == frame.File, namesake.Line == frame.Line))
                ?? byPlace[(frame.File, frame.Line)].FirstOrDefault();
        };
    }
}
