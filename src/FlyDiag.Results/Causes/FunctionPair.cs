using FlyDiag.Results.Model;

namespace FlyDiag.Results.Causes;

/// <summary>
/// The work of one function at two revisions. Line numbers change between revisions, so functions with the same name in
/// one file, such as overloads or a method's lambdas, count as one function.
/// </summary>
internal sealed class FunctionPair
{
    /// <summary>More calls explain a function's growth if they account for this share of it.</summary>
    private const double ExplainingShare = 0.5;

    private readonly Side before = new();
    private readonly Side after = new();
    private double workForLostCallers;

    /// <summary>
    /// The function to report. If several share this pair, it is the one whose work differs most from that of any of
    /// them at the base.
    /// </summary>
    public CodeFunction Function =>
        field ??= after.WorkOf.Count == 0 ? before.WorkOf.Keys.First() : after.WorkOf.MaxBy(DistanceFromBase).Key;

    /// <summary>The function's work at the base, including all that it calls.</summary>
    public double Base => before.Work;

    /// <summary>The function's work at the head, including all that it calls.</summary>
    public double Head => after.Work;

    public double Growth => Head - Base;

    /// <summary>
    /// Whether the function grew mainly because it is called more often, and not because each call does more.
    /// </summary>
    public bool IsCalledMore =>
        Growth > 0 && before.Calls > 0 && Base * ((after.Calls / before.Calls) - 1) >= ExplainingShare * Growth;

    /// <summary>Whether most of the function's work at the base was done for a caller that the head lacks.</summary>
    public bool HasLostItsCaller => workForLostCallers > Base / 2;

    /// <summary>Pairs the functions of two profiles, and returns the pair that each function belongs to.</summary>
    public static Dictionary<CodeFunction, FunctionPair> Between(WorkProfile before, WorkProfile after)
    {
        var (baseFunctions, headFunctions) = (FunctionsOf(before), FunctionsOf(after));

        // The file distinguishes functions with the same name. It is part of the key only where that is needed and both
        // profiles have the file, so that a function which has moved to another file is still paired with itself.
        var inSeveralFiles = NamesInSeveralFiles(baseFunctions).Union(NamesInSeveralFiles(headFunctions)).ToHashSet();
        var commonFiles = baseFunctions
            .Select(function => function.File)
            .Intersect(headFunctions.Select(function => function.File))
            .ToHashSet();
        Dictionary<(string, CodeOrigin, string?), FunctionPair> byKey = [];
        Dictionary<CodeFunction, FunctionPair> pairs = [];
        foreach (var function in headFunctions.Union(baseFunctions))
        {
            var needsFile =
                inSeveralFiles.Contains((function.Name, function.Origin)) && commonFiles.Contains(function.File);
            var key = (function.Name, function.Origin, needsFile ? function.File : null);
            byKey.TryAdd(key, new FunctionPair());
            pairs[function] = byKey[key];
        }

        AddUp(before, function => pairs.GetValueOrDefault(function)?.before);
        AddUp(after, function => pairs.GetValueOrDefault(function)?.after);
        foreach (var stack in before.Stacks)
        {
            var frames = stack.Frames.Select(function => pairs[function]).ToList();
            var calledByLost = frames.Skip(1).Where((_, caller) => frames[caller].Head == 0);
            foreach (var callee in calledByLost.Distinct())
            {
                callee.workForLostCallers += stack.Work;
            }
        }

        return pairs;
    }

    private double DistanceFromBase(KeyValuePair<CodeFunction, double> candidate) =>
        before.WorkOf.Values.Append(0).Min(work => Math.Abs(candidate.Value - work));

    private static List<CodeFunction> FunctionsOf(WorkProfile profile) =>
        [.. profile.Stacks.SelectMany(stack => stack.Frames).Distinct()];

    private static IEnumerable<(string, CodeOrigin)> NamesInSeveralFiles(List<CodeFunction> functions) =>
        functions
            .DistinctBy(function => (function.Name, function.Origin, function.File))
            .CountBy(function => (function.Name, function.Origin))
            .Where(name => name.Value > 1)
            .Select(name => name.Key);

    private static void AddUp(WorkProfile profile, Func<CodeFunction, Side?> sideOf)
    {
        foreach (var stack in profile.Stacks)
        {
            // A pair is credited once for each stack. If several frames belong to it, the innermost gets the work.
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
