using FlyDiag.Results.Model;

namespace FlyDiag.Results.Causes;

/// <summary>
/// One function at two revisions. Lines move between revisions, so functions of one name in one file count as one, as
/// overloads and a method's lambdas do.
/// </summary>
internal sealed class FunctionPair
{
    /// <summary>More calls explain a function's growth if they account for this share of it.</summary>
    private const double ExplainingShare = 0.5;

    private readonly Side before = new();
    private readonly Side after = new();

    /// <summary>Of namesakes, this is the one whose work is least like that of any at the base.</summary>
    public CodeFunction Function =>
        field ??= after.WorkOf.Count == 0 ? before.WorkOf.Keys.First() : after.WorkOf.MaxBy(DistanceFromBase).Key;

    /// <summary>The work at each revision includes all that the function calls.</summary>
    public double Base => before.Work;

    /// <inheritdoc cref="Base"/>
    public double Head => after.Work;

    public double Growth => Head - Base;

    /// <summary>The function does about what it did before, and is only called more often.</summary>
    public bool IsCalledMore =>
        Growth > 0 && before.Calls > 0 && Base * ((after.Calls / before.Calls) - 1) >= ExplainingShare * Growth;

    /// <summary>Pairs the functions of two profiles, and gives the pair of each.</summary>
    public static Dictionary<CodeFunction, FunctionPair> Between(WorkProfile before, WorkProfile after)
    {
        var (old, now) = (FunctionsOf(before), FunctionsOf(after));

        // A file tells namesakes apart, but must not part a function from itself when it moves to another file.
        var inSeveralFiles = NamesInSeveralFiles(old).Union(NamesInSeveralFiles(now)).ToHashSet();
        var lastingFiles = old.Select(seen => seen.File).Intersect(now.Select(seen => seen.File)).ToHashSet();
        Dictionary<(string, CodeOrigin, string?), FunctionPair> byKey = [];
        Dictionary<CodeFunction, FunctionPair> pairs = [];
        foreach (var seen in now.Union(old))
        {
            var needsFile = inSeveralFiles.Contains((seen.Name, seen.Origin)) && lastingFiles.Contains(seen.File);
            var key = (seen.Name, seen.Origin, needsFile ? seen.File : null);
            byKey.TryAdd(key, new FunctionPair());
            pairs[seen] = byKey[key];
        }

        AddUp(before, function => pairs.GetValueOrDefault(function)?.before);
        AddUp(after, function => pairs.GetValueOrDefault(function)?.after);
        return pairs;
    }

    private double DistanceFromBase(KeyValuePair<CodeFunction, double> namesake) =>
        before.WorkOf.Values.Append(0).Min(work => Math.Abs(namesake.Value - work));

    private static List<CodeFunction> FunctionsOf(WorkProfile profile) =>
        [.. profile.Stacks.SelectMany(stack => stack.Frames).Distinct()];

    private static IEnumerable<(string, CodeOrigin)> NamesInSeveralFiles(List<CodeFunction> functions) =>
        functions
            .DistinctBy(seen => (seen.Name, seen.Origin, seen.File))
            .CountBy(seen => (seen.Name, seen.Origin))
            .Where(name => name.Value > 1)
            .Select(name => name.Key);

    private static void AddUp(WorkProfile profile, Func<CodeFunction, Side?> sideOf)
    {
        foreach (var stack in profile.Stacks)
        {
            // A function counts once on a stack, and of its namesakes there the innermost takes the work.
            foreach (var function in stack.Frames.Reverse().DistinctBy(sideOf))
            {
                var side = sideOf(function)!;
                side.Work += stack.Work;
                side.WorkOf[function] = side.WorkOf.GetValueOrDefault(function) + stack.Work;
            }
        }

        foreach (var (function, calls) in profile.Calls)
        {
            sideOf(function)?.Calls += calls;
        }
    }

    private sealed class Side
    {
        public double Work { get; set; }

        public double Calls { get; set; }

        public Dictionary<CodeFunction, double> WorkOf { get; } = [];
    }
}
