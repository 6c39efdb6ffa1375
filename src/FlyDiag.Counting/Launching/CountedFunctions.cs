using FlyDiag.Measuring.Code;
using FlyDiag.Results.Model;

namespace FlyDiag.Counting.Launching;

/// <summary>The work of one case by function and by stack, as the mean over the case's counted passes.</summary>
internal sealed class CountedFunctions
{
    private readonly IReadOnlyList<CountedPass> passes;
    private readonly Dictionary<CountedFunction, int> ids = [];

    public CountedFunctions(IReadOnlyList<CountedPass> passes, OwnCode ownCode)
    {
        this.passes = passes;
        var work = MeansOf(pass => pass.ByFunction);
        var calls = MeansOf(pass => pass.Calls);
        var callers = passes.SelectMany(pass => pass.ByPath ?? []).SelectMany(entry => entry.Key.Functions);

        // Two modules may hold the same function, as a program and a copy of it do. Such entries are merged.
        foreach (var sameFunction in work.Keys.Union(callers).GroupBy(counted => Locate(counted, ownCode)))
        {
            var members = sameFunction.ToList();
            members.ForEach(counted => ids[counted] = Functions.Count);
            var (name, origin, file, line) = sameFunction.Key;
            Functions.Add(
                new FunctionWork(name, Math.Round(members.Sum(work.GetValueOrDefault), 1), file, line)
                {
                    Id = Functions.Count,
                    Origin = origin,
                    Calls = members.Sum(calls.GetValueOrDefault),
                }
            );
        }

        Functions = [.. Functions.OrderByDescending(function => function.Work)];
    }

    /// <summary>The functions, with the one that did the most work first.</summary>
    public List<FunctionWork> Functions { get; } = [];

    /// <summary>Returns the stacks that have at least one caller, or null if the counter sees no callers.</summary>
    public List<CountedStack>? Stacks()
    {
        if (passes[0].ByPath is null)
        {
            return null;
        }

        return
        [
            .. MeansOf(pass => pass.ByPath!)
                .Where(entry => entry.Key.Functions.Count > 1)
                .Select(entry => new CountedStack([.. entry.Key.Functions.Select(frame => ids[frame])], entry.Value)),
        ];
    }

    private static CodeFunction Locate(CountedFunction counted, OwnCode ownCode) =>
        counted.IsAnalyzer
            ? new CodeFunction(counted.Name, CodeOrigin.Analyzer)
            : ownCode.Place(counted.Name, counted.Module, counted.File, counted.Line);

    private Dictionary<T, double> MeansOf<T>(Func<CountedPass, List<KeyValuePair<T, long>>> read)
        where T : notnull =>
        passes
            .SelectMany(read)
            .AggregateBy(entry => entry.Key, 0.0, (sum, entry) => sum + ((double)entry.Value / passes.Count))
            .ToDictionary();
}
