using FlyDiag.Results.Model;

namespace FlyDiag.Results.Causes;

/// <summary>One function at two revisions. Its work includes all that it calls.</summary>
internal sealed class FunctionPair(CodeFunction function)
{
    /// <summary>More calls explain a function's growth if they account for this share of it.</summary>
    private const double ExplainingShare = 0.5;

    public CodeFunction Function => function;

    public double Base { get; set; }

    public double Head { get; set; }

    public double BaseCalls { get; set; }

    public double HeadCalls { get; set; }

    public double Growth => Head - Base;

    /// <summary>The function does about what it did before, and is only called more often.</summary>
    public bool IsCalledMore =>
        Growth > 0 && BaseCalls > 0 && Base * ((HeadCalls / BaseCalls) - 1) >= ExplainingShare * Growth;

    /// <summary>Pairs the functions of two profiles, and gives the pair of each.</summary>
    public static Dictionary<CodeFunction, FunctionPair> Between(WorkProfile before, WorkProfile after)
    {
        var (old, now) = (FunctionsOf(before), FunctionsOf(after));

        // A file tells namesakes apart, but must not part a function from itself when it moves or its file is renamed.
        var namesakes = NamesakesIn(old).Union(NamesakesIn(now)).ToHashSet();
        var lastingFiles = old.Select(seen => seen.File).Intersect(now.Select(seen => seen.File)).ToHashSet();
        Dictionary<(string, CodeOrigin, string?), FunctionPair> byKey = [];
        Dictionary<CodeFunction, FunctionPair> pairs = [];
        foreach (var seen in now.Union(old))
        {
            var needsFile = namesakes.Contains((seen.Name, seen.Origin)) && lastingFiles.Contains(seen.File);
            var key = (seen.Name, seen.Origin, needsFile ? seen.File : null);
            byKey.TryAdd(key, new FunctionPair(seen));
            pairs[seen] = byKey[key];
        }

        AddUp(before, pairs, (pair, work) => pair.Base += work, (pair, calls) => pair.BaseCalls += calls);
        AddUp(after, pairs, (pair, work) => pair.Head += work, (pair, calls) => pair.HeadCalls += calls);
        return pairs;
    }

    private static List<CodeFunction> FunctionsOf(WorkProfile profile) =>
        [.. profile.Stacks.SelectMany(stack => stack.Frames).Distinct()];

    private static IEnumerable<(string, CodeOrigin)> NamesakesIn(List<CodeFunction> functions) =>
        functions.CountBy(seen => (seen.Name, seen.Origin)).Where(name => name.Value > 1).Select(name => name.Key);

    private static void AddUp(
        WorkProfile profile,
        Dictionary<CodeFunction, FunctionPair> pairs,
        Action<FunctionPair, double> addWork,
        Action<FunctionPair, double> addCalls
    )
    {
        foreach (var stack in profile.Stacks)
        {
            foreach (var pair in stack.Frames.Select(frame => pairs[frame]).Distinct())
            {
                addWork(pair, stack.Work);
            }
        }

        foreach (var (called, calls) in profile.Calls.Where(entry => pairs.ContainsKey(entry.Key)))
        {
            addCalls(pairs[called], calls);
        }
    }
}
